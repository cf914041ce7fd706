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

}  // namespace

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
