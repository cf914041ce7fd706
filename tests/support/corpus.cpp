#include "support/corpus.hpp"

#include <algorithm>

#include "support/generate.hpp"

namespace harness {

Corpus::Corpus(std::vector<model::Value> documents, model::Random* spelling)
    : documents_(std::move(documents)), text_(model::write_records(documents_, spelling)) {
  const auto shown = search(barq::Query::compile("_"), text_).matches;
  const auto values = model::find_matches({}, documents_, {});
  if (shown.size() != values.size())
    throw std::logic_error("the product reads other values than were written: " + text_);
  const auto add_name = [&](const std::string& name) {
    canonical_forms_['"' + name + '"'] = model::canonical({model::Value::string, name});
  };
  for (std::size_t at = 0; at < shown.size(); ++at) {
    const std::string form = model::canonical(*values[at].node);
    if (canonical_forms_.emplace(shown[at].node, form).first->second != form)
      throw std::logic_error("unequal values look alike");
    if (values[at].node->kind == model::Value::element) add_name(values[at].node->text);
    for (const model::Value& member : values[at].node->members) add_name(member.text);
  }
}

Corpus Corpus::random(model::Random& random, std::size_t documents, int depth, std::size_t most_children) {
  const bool is_xml = random.one_in(2);
  std::vector<model::Value> values;
  while (values.size() < documents) values.push_back(model::random_document(random, is_xml, depth, most_children));
  return {values, random.one_in(3) ? nullptr : &random};
}

std::string Corpus::difference(const Outcome& outcome, const std::vector<model::Match>& expected,
                               bool is_approximate) const {
  if (!outcome.errors.empty()) return outcome.errors[0];
  const auto place = [](const auto& match) {
    return "record " + std::to_string(match.record) + " line " + std::to_string(match.line) + " " + match.path +
           " d=" + std::to_string(match.distance);
  };
  for (std::size_t at = 0; at < std::max(expected.size(), outcome.matches.size()); ++at) {
    const std::string wanted = at < expected.size() ? place(expected[at]) : "nothing";
    const std::string found = at < outcome.matches.size() ? place(outcome.matches[at]) : "nothing";
    if (found != wanted) return std::string("found ").append(found).append(", expected ").append(wanted);
    const Match& match = outcome.matches[at];
    if (!match.node.empty() && canonical_forms_.at(match.node) != model::canonical(*expected[at].node))
      return "wrong node at " + found;
    std::set<model::Binding> bindings;
    for (model::Binding binding : match.bindings) {
      for (auto& entry : binding) entry.second = canonical_forms_.at(entry.second);
      if (!bindings.insert(binding).second) return "a binding is repeated at " + found;
    }
    const auto completes_it = [&](const model::Binding& best) {
      return std::ranges::includes(best, *bindings.begin());
    };
    const bool is_right = is_approximate && bindings.size() == 1
                              ? std::ranges::any_of(expected[at].bindings, completes_it)
                              : bindings == expected[at].bindings;
    if (!is_right) return "wrong bindings at " + found;
  }
  return {};
}

barq::QueryOptions random_options(model::Random& random, bool is_approximate) {
  barq::QueryOptions options{.partial = random.one_in(5), .root_only = random.one_in(10)};
  if (!is_approximate) return options;
  if (random.one_in(4)) options.top = 1 + random.below(5);
  if (options.top == 0 || random.one_in(2)) options.max_distance = 1 + random.below(6);
  if (random.one_in(3)) options.costs = {1 + random.below(3), 1 + random.below(3), 1 + random.below(4)};
  return options;
}

}  // namespace harness
