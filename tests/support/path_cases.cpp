#include "support/path_cases.hpp"

#include <algorithm>

#include "query/store/builder.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"
#include "support/reference_paths.hpp"

namespace harness {
namespace {

using barq::Report;

struct RuleCase {
  std::string text;
  std::vector<model::Match> matches;
};

// The matches of a pattern at the path, once each and in document order; or without a pattern, as the path gives them.
std::vector<model::Match> matches_at(const model::Path& path, const Corpus& corpus, std::vector<model::Match> anywhere,
                                     bool has_pattern) {
  model::Nodes selected;
  for (const model::Value& root : corpus.documents())
    std::ranges::copy(path.select(root, root), std::back_inserter(selected));
  if (has_pattern) {
    std::erase_if(anywhere, [&](const model::Match& match) { return std::ranges::count(selected, match.node) == 0; });
    return anywhere;
  }
  std::vector<model::Match> matches;
  for (const model::Value* node : selected) matches.push_back(*std::ranges::find(anywhere, node, &model::Match::node));
  return matches;
}

RuleCase random_rule(model::Random& random, const Corpus& corpus, std::size_t kinds) {
  const std::size_t kind = random.below(kinds);
  const model::Path path = model::random_path(random, random.one_in(3));
  if (kind < 3)
    return {"= " + path.text, matches_at(path, corpus, model::find_matches({}, corpus.documents(), {}), false)};
  const model::Pattern pattern = model::random_pattern(random, corpus.documents(), 2);
  const barq::QueryOptions options{.max_distance = random.one_in(4) ? 1 : 0};
  auto anywhere = model::find_matches(pattern, corpus.documents(), options);
  const std::string rest = "-k " + std::to_string(*options.max_distance) + "] = " + model::write_pattern(pattern);
  if (kind == 4) return {"[" + rest, anywhere};
  return {"[--at " + path.text + " " + rest, matches_at(path, corpus, anywhere, true)};
}

void sort_in_document_order(std::vector<model::Match>& matches, const Corpus& corpus) {
  const auto all = model::find_matches({}, corpus.documents(), {});
  std::ranges::stable_sort(matches, {}, [&](const model::Match& match) {
    return std::ranges::find(all, match.node, &model::Match::node) - all.begin();
  });
}

bool warns_of_several(const Outcome& outcome) {
  return std::ranges::any_of(outcome.warnings, [](const std::string& warning) {
    return warning.find("only its first value") != warning.npos;
  });
}

}  // namespace

PathTrial try_random_template_path(model::Random& random) {
  std::vector<model::Value> documents;
  while (documents.size() < 3) documents.push_back(model::random_document(random, false, 4, 5));
  const Corpus corpus(documents, random.one_in(2) ? &random : nullptr);
  const RuleCase rule = random.one_in(4)
                            ? RuleCase{"= .", model::find_matches({}, corpus.documents(), {.root_only = true})}
                            : random_rule(random, corpus, 5);
  const model::Path path = model::random_path(random, random.one_in(2));
  const std::string term = (path.text.starts_with("$.") ? "" : ".") + path.text.substr(1);
  const barq::Query query = barq::Query::compile_rules("r " + rule.text, {.emit = "[" + term + "]"});

  std::vector<model::Value> firsts;
  bool has_several = false;
  PathTrial trial;
  for (const model::Match& match : rule.matches) {
    const model::Nodes selected = path.select(*match.node, *match.node);
    firsts.push_back(
        {model::Value::array, "", {}, {selected.empty() ? model::Value{model::Value::word, "null"} : *selected[0]}});
    has_several = has_several || selected.size() > 1;
    trial.matches += selected.empty() ? 0U : 1U;
  }
  const auto note = [&](bool is_right, const std::string& way) {
    if (!is_right && trial.difference.empty())
      trial.difference = way + ": " + rule.text + " with " + term + "\n" + corpus.text();
  };
  const Outcome whole = search(query, corpus.text());
  note(whole.matches.size() == firsts.size() && warns_of_several(whole) == has_several, "number of lines, or warning");
  // Equal values can be spelt in several ways, so each line is paired with the expected one for a pattern to compare.
  std::string pairs;
  for (std::size_t at = 0; at < std::min(firsts.size(), whole.matches.size()); ++at) {
    std::vector first{firsts[at]};
    pairs += "[" + whole.matches[at].node + "," + model::write_records(first, nullptr) + "]\n";
  }
  note(search(barq::Query::compile("[$x, $x]", {.root_only = true}), pairs).matches.size() == firsts.size(), "values");

  const Cutting cutting{{1 + random.below(40), random.below(50)}, 1 + random.below(400), random.below(300)};
  const Outcome cut = search(query, corpus.text(), {}, cutting);
  note(cut.listing() == whole.listing() && warns_of_several(cut) == has_several, "cut");

  // With a key to unpack, which the text does not have, there is no projection.
  std::string damaged = corpus.text();
  if (random.one_in(2))
    damaged.replace(random.below(damaged.size()), random.below(2), random.pick({"", ",", "]", "}", ":", "\""}));
  const bool is_strict = random.one_in(3);
  const auto listing = [&](std::vector<std::string> unpack) {
    return search(query, damaged,
                  {.read = {.format = barq::Format::json, .strict = is_strict, .unpack = std::move(unpack)}})
        .listing();
  };
  note(listing({}) == listing({"no such key"}), "without a projection, on " + damaged);
  return trial;
}

PathTrial try_random_paths(model::Random& random, unsigned threads, bool with_index) {
  std::vector<model::Value> documents;
  while (documents.size() < 3) documents.push_back(model::random_document(random, false, 4, 4));
  const Corpus corpus(documents, random.one_in(2) ? &random : nullptr);
  const std::size_t rules = random.one_in(4) ? 2 + random.below(5) : 1;
  std::string text;
  std::vector<model::Match> expected;
  for (std::size_t number = 0; number < rules; ++number) {
    const RuleCase rule = random_rule(random, corpus, rules == 1 ? 4 : 5);
    text += "r" + std::to_string(number) + " " + rule.text + "\n";
    expected.insert(expected.end(), rule.matches.begin(), rule.matches.end());
  }
  if (rules > 1) sort_in_document_order(expected, corpus);
  std::set<std::size_t> records;
  for (const model::Match& match : expected) records.insert(match.record);

  const barq::Query query = barq::Query::compile_rules(text);
  PathTrial trial{expected.size(), {}};
  const auto compare = [&](const std::string& way, const auto& run) {
    std::string found =
        corpus.difference(run({.details = {.in_parts = true}, .threads = threads}), expected, query.is_approximate());
    const auto counts = [&](Report report) { return run({.report = report, .threads = threads}).totals.matches; };
    if (counts(Report::counts) != expected.size()) found += " wrong count";
    if (counts(Report::matching_records) != records.size()) found += " wrong records";
    const std::vector first(expected.begin(), expected.begin() + std::min<std::ptrdiff_t>(std::ssize(expected), 2));
    found += corpus.difference(run({.max_per_file = 2, .threads = threads}), first, query.is_approximate());
    if (!found.empty() && trial.difference.empty()) trial.difference = way + ": " + found + "\n" + text + corpus.text();
  };
  compare("whole", [&](const barq::SearchOptions& options) { return search(query, corpus.text(), options); });
  const Cutting cutting{{1 + random.below(40), random.below(50)}, 1 + random.below(400), random.below(300)};
  compare("cut", [&](const barq::SearchOptions& options) { return search(query, corpus.text(), options, cutting); });
  if (!with_index) return trial;
  const TemporaryFolder folder;
  const std::string index = folder.path("all.barq");
  barq::query::build_index(index, {folder.write("all", corpus.text())}, {.compact = random.one_in(3)},
                           {{10 + random.below(60), random.below(100), true}, 100 + random.below(1000)});
  compare("indexed", [&](const barq::SearchOptions& options) { return search_paths(query, {index}, options); });
  return trial;
}

}  // namespace harness
