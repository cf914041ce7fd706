#include "engine/match/direct.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>

#include "query/syntax/rule.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"
#include "support/generate_large.hpp"
#include "support/reference_rows.hpp"

namespace {

using DirectVerdict = barq::engine::DirectMatcher::Verdict;
using VerdictCounts = std::map<DirectVerdict, std::size_t>;

model::Places places_of(std::span<const barq::engine::Subject> binding) {
  model::Places places;
  for (const barq::engine::Subject place : binding)
    places.emplace_back().push_back(2 * barq::engine::node_of(place) + (barq::engine::is_name(place) ? 0 : 1));
  return places;
}

// Walks from every value of the first document.
void compare_walks(model::Case made, VerdictCounts& counts) {
  using namespace barq::engine;
  const std::string written = model::write_pattern(made.pattern);
  const barq::query::Rule rule = barq::query::parse_rule(written, {.partial = made.options.partial});
  const auto pattern = DirectPattern::compile(rule.pattern, rule.variables.size());
  if (!pattern) return;
  made.documents.resize(1);
  const std::string text = model::write_records(made.documents, nullptr);
  INFO(written, " p=", made.options.partial, " on ", text);
  const model::Positions positions(made.documents[0]);
  std::map<std::size_t, std::vector<model::Places>> expected;
  for (const model::Match& match : model::find_matches(made.pattern, made.documents, made.options, true))
    expected[positions.of(*match.node)] = positions.rows_of(match, rule.variables, ~VariableSet{0});

  const Tree tree = harness::first_tree(text);
  TreeMatcher exact;
  exact.start(tree);
  DirectMatcher direct(exact);
  for (Node node = 0; node < tree.length(); ++node) {
    if (!is_value(tree.kind(node))) continue;
    const DirectVerdict verdict = direct.match(*pattern, node);
    ++counts[verdict];
    INFO("at ", node);
    if (verdict != DirectVerdict::undecided) REQUIRE((verdict == DirectVerdict::yes) == expected.contains(node));
    if (verdict == DirectVerdict::yes && rule.pattern.facts.repeated == 0)
      REQUIRE(expected[node] == std::vector(1, places_of(direct.binding())));
  }
}

}  // namespace

TEST_SUITE("rows") {
  TEST_CASE("a direct walk agrees with the reference on all small patterns") {
    VerdictCounts counts;
    for (const bool is_xml : {false, true}) {
      const auto documents = model::all_documents(is_xml, harness::rounds(100) < 100 ? 3 : 4);
      for (const model::Pattern& pattern : model::all_patterns(is_xml, 4)) {
        for (const model::Value& document : documents) {
          for (const bool partial : {false, true}) compare_walks({{document}, pattern, {.partial = partial}}, counts);
        }
      }
    }
    CHECK(counts.size() == 3);
  }

  TEST_CASE("and on random ones, whose names may share a symbol") {
    VerdictCounts counts;
    for (unsigned seed = 0; seed < harness::rounds(20000); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      const std::vector documents = {model::random_document(random, random.one_in(2), 3)};
      const model::Case made{documents, model::random_pattern(random, documents, 3), {.partial = random.one_in(2)}};
      compare_walks(random.one_in(3) ? model::with_lookalike_names(made) : made, counts);
    }
    CHECK(counts.size() == 3);
    CHECK(counts[DirectVerdict::yes] > harness::rounds(20000) / 20);
  }

  TEST_CASE("a wanted label differs from each other text") {
    for (std::size_t size = 0; size < 20; ++size) {
      const barq::engine::WantedLabel wanted(std::string(size, 'a'));
      for (std::size_t changed = 0; changed < 24; ++changed) {
        std::string padded(barq::engine::kPadding, 'a');
        padded[changed] = 'b';
        for (std::size_t other = 0; other < 20; ++other)
          CHECK(wanted.is({padded.data(), other}) == (other == size && changed >= size));
      }
    }
  }
}
