#include "engine/match/rows.hpp"

#include <doctest/doctest.h>

#include "query/syntax/rule.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"
#include "support/generate_large.hpp"
#include "support/reference_rows.hpp"

namespace {

using barq::engine::VariableSet;

using model::Places;

std::string rows_in_words(const std::vector<Places>& rows) {
  std::string out;
  for (const Places& row : rows) {
    for (const auto& places : row) {
      for (const std::size_t place : places) out += std::to_string(place) + " ";
      for (const std::size_t place : places.items) out += "item " + std::to_string(place) + " ";
      out += "/ ";
    }
    out += "\n";
  }
  return out;
}

// Returns the number of matches with more than one row.
std::size_t compare_rows(const model::Pattern& pattern, std::vector<model::Value> documents, bool partial) {
  const std::string text = model::write_records(documents, nullptr);
  const std::string written = model::write_pattern(pattern);
  INFO(written, " p=", partial, " on ", text);
  const barq::query::Rule rule = barq::query::parse_rule(written, {.partial = partial});
  const barq::engine::Tree tree = harness::first_tree(text);
  const model::Positions positions(documents[0]);
  barq::engine::TreeMatcher exact;
  exact.start(tree);
  barq::engine::RowFinder finder(exact);
  std::size_t with_several = 0;
  for (const model::Match& match : model::find_matches(pattern, documents, {.partial = partial}, true)) {
    with_several += match.rows.size() > 1 ? 1U : 0U;
    for (VariableSet wanted = 0; wanted < VariableSet{1} << rule.variables.size(); ++wanted) {
      std::vector<Places> found;
      for (const barq::engine::Row& row :
           finder.find(rule.pattern, static_cast<barq::engine::Node>(positions.of(*match.node)), wanted)) {
        Places& places = found.emplace_back(rule.variables.size());
        for (const barq::engine::Cell cell : row.cells) {
          model::VariablePlaces& own = places[cell.variable()];
          (cell.binds() ? own : own.items)
              .push_back(2 * barq::engine::node_of(cell.place()) + (barq::engine::is_name(cell.place()) ? 0 : 1));
        }
      }
      INFO("at ", match.path, ", wanting ", wanted);
      REQUIRE(rows_in_words(found) == rows_in_words(positions.rows_of(match, rule.variables, wanted)));
    }
  }
  return with_several;
}

}  // namespace

TEST_SUITE("rows") {
  TEST_CASE("all small patterns have the reference's rows") {
    std::size_t with_several = 0;
    for (const bool is_xml : {false, true}) {
      for (const model::Pattern& pattern : model::all_patterns(is_xml, 4)) {
        for (const model::Value& document : model::all_documents(is_xml, harness::rounds(100) < 100 ? 3 : 4))
          with_several += compare_rows(pattern, {document}, false);
      }
    }
    CHECK(with_several > 0);
  }

  TEST_CASE("and so have random ones") {
    std::size_t with_several = 0;
    for (unsigned seed = 0; seed < harness::rounds(4000); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      const std::vector documents = {model::random_document(random, random.one_in(2), 3)};
      with_several += compare_rows(model::random_pattern(random, documents, 3), documents, random.one_in(2));
    }
    CHECK(with_several > harness::rounds(4000) / 50);
  }

  TEST_CASE("and those whose parts compete") {
    std::size_t with_several = 0;
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      const model::Case made = model::crowded_case(random);
      with_several += compare_rows(made.pattern, made.documents, made.options.partial);
    }
    CHECK(with_several > harness::rounds(3000) / 10);
  }

  TEST_CASE("and those with items whose fields are all optional") {
    std::size_t with_several[2] = {};
    for (unsigned seed = 0; seed < std::max(200U, harness::rounds(2000)); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      const model::Case made = model::optional_fields_case(random, seed % 2 == 1);
      with_several[seed % 2] += compare_rows(made.pattern, made.documents, made.options.partial);
    }
    CHECK(with_several[0] > 20);
    CHECK(with_several[1] > 20);
  }

  TEST_CASE("an item whose fields are all optional keeps its row wherever one of its variables counts") {
    const auto lines = [](const char* pattern, const char* emit, const char* text) {
      std::string out;
      const barq::Query query = barq::Query::compile(pattern, {.partial = true, .root_only = true, .emit = emit});
      const harness::Outcome outcome = harness::search(query, text);
      for (const harness::Match& line : outcome.matches) out += line.node + " ";
      return out;
    };
    const char* const pattern = "{id: $i, items: [{c?: $c, d?: $d}]}";
    const char* const json = R"({"id": 1, "items": [{"d": 2}, {"c": "A"}, {}, 7]})";
    CHECK(lines(pattern, "[$c, $d]", json) == R"(["A",null] [null,2] [null,null] )");
    CHECK(lines(pattern, "[$c, [$d...]]", json) == R"(["A",[]] [null,[2]] [null,[]] )");
    CHECK(lines(pattern, "[$i, [$c...]]", json) == R"([1,["A"]] )");
    CHECK(lines(pattern, "[$i]", json) == "[1] ");
    CHECK(lines(pattern, "[count(), count($c)]", json) == "[3,1] ");
    CHECK(lines("<l><i c?=$c/></l>", "[$c]", R"(<l><i/><i c="A"/><j/><i/></l>)") == R"(["A"] [null] [null] )");
  }
}
