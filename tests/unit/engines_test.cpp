// Every engine against the reference matcher.
#include <doctest/doctest.h>

#include "support/corpus.hpp"
#include "support/generate.hpp"

using harness::Corpus;

namespace {

// How many matches each engine has been seen to find, so that none passes by refusing everything.
using Coverage = std::map<std::string, std::size_t>;

void compare_engines(const Corpus& corpus, const model::Pattern& pattern, barq::QueryOptions options,
                     Coverage& coverage) {
  const std::string text = model::write_pattern(pattern);
  const auto expected = model::find_matches(pattern, corpus.documents(), options);
  for (const std::string& engine : barq::Query::engines()) {
    options.engine = engine;
    const auto query = harness::try_compile(text, options);
    if (!query) continue;
    INFO(engine, " on ", text, " with k=", options.max_distance.value_or(0), " top=", options.top,
         " p=", options.partial, " in ", corpus.text().substr(0, 2000));
    REQUIRE(corpus.difference(harness::search(*query, corpus.text()), expected, query->is_approximate()) == "");
    REQUIRE(harness::search(*query, corpus.text(), {.report = barq::Report::counts}).totals.matches == expected.size());
    coverage[engine] += expected.size();
  }
}

void require_coverage(Coverage& coverage, bool is_approximate) {
  for (const std::string& engine : barq::Query::engines()) {
    INFO(engine);
    CHECK((coverage[engine] > 0) ==
          (!is_approximate || engine.starts_with("edit-") || engine == "auto" || engine == "tree-automaton"));
  }
}

void compare_exhaustively(int document_nodes, int pattern_nodes, const barq::QueryOptions& options) {
  Coverage coverage;
  const int less = harness::rounds(100) < 100 ? 1 : 0;
  for (const bool is_xml : {true, false}) {
    const Corpus corpus(model::all_documents(is_xml, document_nodes - (is_xml ? 0 : 1)), nullptr);
    for (const auto& pattern : model::all_patterns(is_xml, pattern_nodes - less))
      compare_engines(corpus, pattern, options, coverage);
  }
  require_coverage(coverage, options.max_distance > 0U);
}

void compare_randomly(unsigned rounds, bool is_approximate) {
  Coverage coverage;
  for (unsigned seed = 0; seed < harness::rounds(rounds); ++seed) {
    INFO("seed ", seed);
    model::Random random(seed);
    const Corpus corpus = Corpus::random(random, 3, 3);
    for (int tries = 0; tries < 4; ++tries) {
      const auto pattern = model::random_pattern(random, corpus.documents(), 3);
      compare_engines(corpus, pattern, harness::random_options(random, is_approximate), coverage);
    }
  }
  require_coverage(coverage, is_approximate);
}

}  // namespace

TEST_SUITE("exact") {
  TEST_CASE("all small trees and patterns, with -k 0") { compare_exhaustively(5, 4, {.max_distance = 0}); }
  TEST_CASE("random trees and patterns") { compare_randomly(800, false); }

  TEST_CASE("wide lists, where joins take over") {
    for (unsigned seed = 0; seed < harness::rounds(40); ++seed) {
      model::Random random(seed);
      model::Value list{model::Value::array};
      while (list.items.size() < 22) list.items.push_back(model::random_document(random, false, 1, 1));
      const Corpus corpus({list}, nullptr);
      const model::Pattern x{model::Pattern::variable, "x"};
      const model::Pattern y{model::Pattern::variable, "y"};
      const model::Pattern parts[] = {
          x, y, {model::Pattern::deep, "", {y}}, {model::Pattern::negation, "", {x}}, model::pattern_of(list.items[0])};
      model::Pattern pattern{model::Pattern::array,
                             "",
                             {},
                             {},
                             {{model::Pattern::gap}, x, {model::Pattern::gap}, parts[1 + random.below(2)]}};
      if (random.one_in(2)) pattern.items.push_back({model::Pattern::gap});
      pattern.items.push_back(parts[random.below(5)]);
      if (!random.one_in(3)) pattern.items.push_back({model::Pattern::gap});
      const barq::QueryOptions options{.partial = random.one_in(4), .root_only = true};
      const std::string text = model::write_pattern(pattern);
      INFO(text, " in ", corpus.text());
      const auto outcome = harness::search(barq::Query::compile(text, options), corpus.text());
      REQUIRE(corpus.difference(outcome, model::find_matches(pattern, corpus.documents(), options), false) == "");
    }
  }
}

TEST_SUITE("approximate") {
  TEST_CASE("all small trees and patterns") {
    compare_exhaustively(4, 4, {.max_distance = 2});
    compare_exhaustively(4, 3, {.max_distance = 4, .costs = {2, 1, 3}});
  }
  TEST_CASE("random trees and patterns") { compare_randomly(800, true); }
}

TEST_SUITE("rules") {
  TEST_CASE("a rule set finds what its rules find one by one") {
    std::size_t matches = 0;
    for (unsigned seed = 0; seed < harness::rounds(300); ++seed) {
      model::Random random(seed);
      const Corpus corpus = Corpus::random(random, 3, 3);
      std::string rules;
      std::vector<std::vector<model::Match>> expected;
      std::vector<bool> is_approximate;
      for (std::size_t rule = 0, count = 2 + random.below(8); rule < count; ++rule) {
        const auto pattern = model::random_pattern(random, corpus.documents(), 2);
        const barq::QueryOptions options{
            .max_distance = random.one_in(4) ? 2 : 0, .partial = random.one_in(4), .root_only = random.one_in(6)};
        rules += std::to_string(rule) + " [-k " + std::to_string(*options.max_distance) +
                 (options.partial ? " -p" : "") + (options.root_only ? " --root" : "") +
                 "] = " + model::write_pattern(pattern) + "\n";
        expected.push_back(model::find_matches(pattern, corpus.documents(), options));
        is_approximate.push_back(options.max_distance > 0U);
      }
      INFO(rules, " in ", corpus.text());
      const auto whole = harness::search(barq::Query::compile_rules(rules), corpus.text());
      const auto cut =
          harness::search(barq::Query::compile_rules(rules, {.engine = "tree-automaton"}), corpus.text(), {}, {{7, 5}});
      REQUIRE(cut.listing() == whole.listing());
      for (std::size_t rule = 0; rule < expected.size(); ++rule) {
        harness::Outcome own = whole;
        std::erase_if(own.matches, [&](const harness::Match& match) { return match.rule != std::to_string(rule); });
        REQUIRE(corpus.difference(own, expected[rule], is_approximate[rule]) == "");
      }
      matches += whole.matches.size();
    }
    CHECK(matches > 0);
  }
}
