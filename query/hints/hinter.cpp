#include "query/hints/hinter.hpp"

#include <algorithm>

#include "query/hints/xpath_names.hpp"

namespace barq::query {
namespace {

constexpr std::size_t kMostRules = 8;

std::uint64_t count_labels(const engine::Pattern& pattern) {
  const bool has_label = pattern.op() != engine::Op::container && pattern.op() != engine::Op::member;
  std::uint64_t labels = has_label ? 1 : 0;
  for_each_part(pattern, [&](const engine::Pattern& part, engine::Role /*role*/) { labels += count_labels(part); });
  return labels;
}

// Changing each key, name and scalar of a document makes it into any other of its form.
std::optional<Error> note_on_likeness(const Rule& rule, std::uint64_t least_distance) {
  const engine::Costs& costs = rule.options.costs;
  const std::uint64_t labels = count_labels(rule.pattern);
  const auto cost_of_all = labels * static_cast<std::uint64_t>(std::min(costs.relabel, costs.remove));
  if (!rule.is_document || least_distance == 0 || 4 * least_distance < 3 * cost_of_all) return std::nullopt;
  return Error("even the nearest value shares almost nothing with the document: its distance is " +
               std::to_string(least_distance) + ", and the document has " + std::to_string(labels) +
               " names and scalars");
}

}  // namespace

void Hinter::see(const Job& job, std::uint64_t lines_before, const Results& results) {
  const bool is_needless = options_.hints == Hints::if_no_match && results.totals().matches > 0;
  if (is_needless) {
    sample_ = {};
  } else {
    sample_.add(job, results.file(), lines_before);
  }
  if (is_needless || sample_.is_full()) wants_text_.store(false, std::memory_order_relaxed);
}

void Hinter::finish(Results& results) {
  const Totals& totals = results.totals();
  if (const auto least = results.least_distance()) {
    if (const auto note = note_on_likeness(*program_.plan.routes()[0].rule, *least)) results.report_hint(*note);
  }
  if (options_.hints == Hints::if_no_match && totals.matches + totals.errors > 0) return;
  if (totals.matches > 0 && program_.plan.routes()[0].bound > 0) return;
  std::vector<Error> hints;
  try {
    std::vector<Diagnosis> diagnoses = diagnose();
    hints = totals.matches == 0 ? explain_miss(diagnoses) : list_near_misses(diagnoses);
  } catch (const engine::ReadError&) {
    return;  // A hint must not change the outcome.
  } catch (const std::bad_alloc&) {
    return;
  }
  for (std::size_t at = 0; at < std::min(hints.size(), kMostHints); ++at) {
    const bool is_of_part = at == 0 && sample_.is_full();
    results.report_hint(
        Error(hints[at].cause() + (is_of_part ? " (judging by the first 16 MB)" : ""), hints[at].position()));
  }
}

std::vector<Diagnosis> Hinter::diagnose() {
  const std::vector<Route>& routes = program_.plan.routes();
  std::vector<Diagnosis> diagnoses;
  diagnoses.reserve(kMostRules);
  for (std::size_t rule = 0; rule < std::min(routes.size(), kMostRules); ++rule)
    diagnoses.emplace_back(*routes[rule].rule);
  sample_.for_each_record([&](const SampledRecord& record) {
    for (Diagnosis& diagnosis : diagnoses) diagnosis.look_at(record);
  });
  return diagnoses;
}

Error Hinter::about_rule(std::size_t rule, const std::string& start, const Error& hint) const {
  const std::string& name = program_.plan.routes()[rule].rule->name;
  return Error((name.empty() ? "" : "rule " + name + ": ") + start + hint.cause(), hint.position());
}

std::vector<Error> Hinter::explain_miss(std::vector<Diagnosis>& diagnoses) {
  if (program_.xpath && std::ranges::any_of(diagnoses, &Diagnosis::has_match)) {
    XPathNames names(program_.xpath->expression(),
                     program_.plan.keeps_path_order() ? nullptr : &program_.plan.routes()[0].rule->pattern);
    sample_.for_each_record([&](const SampledRecord& record) { names.look_at(record); });
    return names.causes();
  }
  std::vector<Error> hints;
  for (std::size_t rule = 0; rule < diagnoses.size(); ++rule) {
    if (diagnoses[rule].has_match()) continue;
    for (const Error& cause : diagnoses[rule].causes()) {
      hints.push_back(about_rule(rule, "", cause));
      if (diagnoses.size() > 1) break;
    }
  }
  return hints;
}

std::vector<Error> Hinter::list_near_misses(const std::vector<Diagnosis>& diagnoses) const {
  std::multimap<std::uint64_t, Error, std::greater<>> by_count;
  for (std::size_t rule = 0; rule < diagnoses.size(); ++rule) {
    for (const auto& [count, first] : diagnoses[rule].near_misses()) {
      const std::string start = count == 1 ? "1 value failed for only one part: "
                                           : std::to_string(count) + " values failed for only one part, first here: ";
      by_count.emplace(count, about_rule(rule, start, *first));
    }
  }
  std::vector<Error> hints;
  for (const auto& entry : by_count) hints.push_back(entry.second);
  return hints;
}

}  // namespace barq::query
