// Every threshold and fast path against the reference matcher, with proof that each was reached.
#include "engine/base/shortcuts.hpp"

#include <doctest/doctest.h>

#include "engine/simd/kernels.hpp"
#include "query/store/builder.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"
#include "support/generate_large.hpp"
#include "support/path_cases.hpp"

using barq::Query;
using barq::Report;
using barq::engine::Shortcut;
using harness::Corpus;

namespace {

// Reads the corpus whole, streamed and from an index. `compare` gives the difference from what is expected.
template <class Compare>
void search_in_all_ways(model::Random& random, const Query& query, const Corpus& corpus, std::size_t matches,
                        const Compare& compare) {
  REQUIRE(compare(harness::search(query, corpus.text())) == "");
  harness::Outcome at_once;
  barq::search(query, corpus.text(), at_once);
  REQUIRE(compare(at_once) == "");
  const barq::SearchOptions trusting{.report = Report::counts, .validate = false};
  REQUIRE(harness::search(query, corpus.text(), trusting).totals.matches == matches);

  const harness::Cutting cutting{{1 + random.below(100), random.below(60)}, ~std::size_t{0}, random.below(300)};
  REQUIRE(compare(harness::search(query, corpus.text(), {.details = {.node = false}, .threads = 1}, cutting)) == "");

  const harness::TemporaryFolder folder;
  const std::string index = folder.path("all.barq");
  barq::query::build_index(index, {folder.write("all", corpus.text())}, {.compact = random.one_in(4)});
  REQUIRE(compare(harness::search_paths(query, {index})) == "");
  REQUIRE(harness::search_paths(query, {index}, {.report = Report::counts}).totals.matches == matches);
}

std::size_t check(model::Random& random, const model::Case& made) {
  const Corpus corpus(made.documents, random.one_in(3) ? &random : nullptr);
  const std::string pattern = model::write_pattern(made.pattern);
  INFO(pattern, " with k=", made.options.max_distance.value_or(0), " p=", made.options.partial, " in ", corpus.text());
  const auto expected = model::find_matches(made.pattern, corpus.documents(), made.options);
  const Query query = Query::compile(pattern, made.options);
  search_in_all_ways(random, query, corpus, expected.size(), [&](const harness::Outcome& outcome) {
    return corpus.difference(outcome, expected, query.is_approximate());
  });
  return expected.size();
}

model::Case small_case(model::Random& random) {
  const std::vector documents = {model::random_document(random, random.one_in(2), random.one_in(2) ? 2 : 3, 6)};
  return {documents, model::random_pattern(random, documents, 3), harness::random_options(random, random.one_in(3))};
}

// The trees for this case can do without the members that the pattern does not name.
model::Case rooted_case(model::Random& random) {
  std::vector<model::Value> documents;
  while (documents.size() < 6) {
    model::Value document = model::random_document(random, false, 3);
    if (document.kind == model::Value::object) documents.push_back(std::move(document));
  }
  return {documents, model::random_pattern(random, documents, 3), {.partial = !random.one_in(4), .root_only = true}};
}

// From a few rules, which share the literal filter, to so many that neither that nor an index can afford them all.
std::size_t check_rule_set(model::Random& random) {
  const Corpus corpus = Corpus::random(random, 3, 3);
  std::vector<std::string> patterns;
  std::vector<std::vector<model::Match>> expected;
  std::size_t matches = 0;
  const bool has_tests = random.one_in(2);
  for (std::size_t left = has_tests ? 40 : 15; left > 0; --left) {
    model::Pattern pattern = model::random_pattern(random, corpus.documents(), 2);
    const model::Pattern extra =
        has_tests ? model::Pattern{model::Pattern::negation, "", {{model::Pattern::above, "2"}}}
                  : model::Pattern{model::Pattern::deep, "", {{model::Pattern::string, "s" + std::to_string(left)}}};
    const model::Pattern literal{model::Pattern::both, "", {{model::Pattern::string, "a"}, pattern}};
    pattern = {model::Pattern::either, "", {extra, {model::Pattern::both, "", {pattern, literal}}}};
    if (!model::is_legal(pattern)) pattern = extra;
    patterns.push_back(model::write_pattern(pattern));
    matches += expected.emplace_back(model::find_matches(pattern, corpus.documents(), {})).size();
  }
  search_in_all_ways(random, Query::compile_each(patterns), corpus, matches, [&](const harness::Outcome& outcome) {
    std::string differences;
    for (std::size_t rule = 0; rule < expected.size(); ++rule) {
      harness::Outcome own = outcome;
      std::erase_if(own.matches, [&](const harness::Match& match) { return match.rule != std::to_string(rule + 1); });
      differences += corpus.difference(own, expected[rule], false);
    }
    return differences;
  });
  return matches;
}

void check_all_taken(Shortcut first, Shortcut end) {
  for (auto place = static_cast<std::size_t>(first); place < static_cast<std::size_t>(end); ++place) {
    INFO("the shortcut at place ", place, " of engine/base/shortcuts.hpp");
    CHECK(barq::engine::taken_shortcuts[place].load());
  }
}

}  // namespace

TEST_SUITE("shortcuts") {
  TEST_CASE("every shortcut is taken, and changes no result") {
    for (auto& taken : barq::engine::taken_shortcuts) taken = false;
    const auto run = [](unsigned least, unsigned usual, const auto& check_one) {
      std::size_t matches = 0;
      for (unsigned seed = 0; seed < std::max(least, harness::rounds(usual)); ++seed) {
        INFO("seed ", seed);
        model::Random random(seed);
        matches += check_one(random);
      }
      CHECK(matches > 0);
    };
    run(200, 500, [](model::Random& random) { return check(random, small_case(random)); });
    run(200, 1000, [](model::Random& random) { return check(random, rooted_case(random)); });
    run(50, 200, [](model::Random& random) { return check(random, model::with_lookalike_names(rooted_case(random))); });
    run(100, 400, [](model::Random& random) { return check(random, model::joining_case(random)); });
    run(10, 30, [](model::Random& random) { return check(random, model::duplicate_case(random)); });
    run(20, 60, [](model::Random& random) { return check(random, model::large_pattern_case(random)); });
    run(10, 16, [](model::Random& random) { return check(random, model::many_records_case(random)); });
    run(6, 20, [](model::Random& random) { return check(random, model::sparse_literals_case(random)); });
    run(100, 300, [](model::Random& random) { return check(random, model::crowded_case(random)); });
    run(50, 150,
        [](model::Random& random) { return check(random, model::optional_fields_case(random, random.one_in(2))); });
    run(20, 60, [](model::Random& random) { return check(random, model::false_starts_case(random)); });
    run(10, 30, check_rule_set);
    run(100, 100, [](model::Random& random) {
      const harness::PathTrial trial = harness::try_random_template_path(random);
      REQUIRE(trial.difference == "");
      return trial.matches;
    });
    run(40, 60, [](model::Random& random) {
      const harness::PathTrial trial = harness::try_random_paths(random, 1, true);
      REQUIRE(trial.difference == "");
      return trial.matches;
    });
    if (barq::engine::kMarksShortcuts) check_all_taken(Shortcut{}, Shortcut::checked_by_masks);
  }
}

TEST_SUITE("wide_kernels" * doctest::skip(barq::engine::kernels().wide == nullptr)) {
  TEST_CASE("every shortcut by masks is taken, and changes no result") {
    for (auto& taken : barq::engine::taken_shortcuts) taken = false;
    for (unsigned seed = 0; seed < 200; ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      check(random, seed % 20 == 0   ? model::many_records_case(random)
                    : seed % 20 == 1 ? model::wide_tag_case(random)
                    : seed % 2 == 0  ? rooted_case(random)
                                     : small_case(random));
    }
    if (barq::engine::kMarksShortcuts) check_all_taken(Shortcut::checked_by_masks, Shortcut::end);
  }
}
