// A search builds and holds only what its query can see, and gives the same results for that.
#include <doctest/doctest.h>

#include "engine/value/writers.hpp"
#include "frontends/cpp/internals.hpp"
#include "support/harness.hpp"
#include "support/path_cases.hpp"

namespace {

// Gives what is built of one JSON record to show the matches of a query, or only to find them.
std::string projected(const barq::Query& query, const std::string& text, bool shows_matches = true) {
  namespace engine = barq::engine;
  const barq::query::Program& program = barq::Internals::program(query);
  const std::string padded = text + std::string(engine::kPadding, '\0');
  const engine::DocumentFormat& format = engine::json_format();
  const engine::Piece piece{
      .format = &format, .is_last = true, .text = std::string_view(padded).substr(0, text.size())};
  const engine::Dialect dialect;
  const auto reader = format.make_reader();
  reader->start(piece, nullptr, dialect, true);
  reader->follow((shows_matches ? program.for_showing : program.for_finding).of_record());
  engine::Tree tree;
  engine::Unit unit;
  REQUIRE(reader->read(tree, true, unit));
  std::string written;
  engine::append_json(written, engine::Value(tree, 0));
  return written;
}

}  // namespace

TEST_SUITE("paths") {
  TEST_CASE("queries that mean the same build the same part of a record") {
    using barq::Query;
    const std::string record = R"({"z":[1],"a":{"y":2,"b":{"c":3}},"items":[{"id":1,"n":2,"x":[4]},5]})";
    const std::string a_b = R"({"a":{"b":{"c":3}}})";
    CHECK(projected(Query::compile(".a.b"), record) == a_b);
    CHECK(projected(Query::compile(".", {.emit = "{v: .a.b}"}), record) == a_b);
    CHECK(projected(Query::compile(".a", {.emit = ".b"}), record) == a_b);
    CHECK(projected(Query::compile("{a: {b: $b}}", {.partial = true, .root_only = true}), record, false) == a_b);
    CHECK(projected(Query::compile("{b: $b, ...}", {.at = ".a"}), record, false) == a_b);
    CHECK(projected(Query::compile(".items[].id"), record) == R"({"items":[{"id":1},5]})");
    CHECK(projected(Query::compile(".items[?@.n > 1].id"), record) == R"({"items":[{"id":1,"n":2},5]})");
    const std::string any_c = R"({"z":[1],"a":{"b":{"c":3}},"items":[{"x":[4]},5]})";
    CHECK(projected(Query::compile("..c"), record) == any_c);
    CHECK(projected(Query::compile("{c: $c, ...}"), record, false) == any_c);
    CHECK(projected(Query::compile("{c: _}", {.max_distance = 1, .at = ".a"}), record, false) ==
          R"({"a":{"y":2,"b":{"c":3}}})");
  }

  TEST_CASE("a path in a template gives the naive evaluator's first value, projected or streamed") {
    std::size_t values = 0;
    for (unsigned seed = 0; seed < harness::rounds(4000); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      const harness::PathTrial trial = harness::try_random_template_path(random);
      REQUIRE(trial.difference == "");
      values += trial.matches;
    }
    CHECK(values > harness::rounds(4000) / 4);
  }

  TEST_CASE("paths read a streamed match in lines, aggregates and edits") {
    std::string rows;
    for (int id = 0; id < 200; ++id) rows += (id > 0 ? ",{\"id\":" : "{\"id\":") + std::to_string(id) + "}";
    const std::string text = "{\"rows\":[" + rows + "],\"version\":3}";
    const auto run = [&](const std::string& query, const barq::QueryOptions& options, barq::Report report = {}) {
      const harness::Outcome outcome =
          harness::search(barq::Query::compile(query, options), text, {.report = report}, {{50, 100}});
      return outcome.matches.empty() ? outcome.output : outcome.matches[0].node;
    };
    CHECK(run(".", {.emit = "{v: .version}"}) == R"({"v":3})");
    CHECK(run(".", {.emit = "[.rows[70].id, .rows[-2].id, .rows[-99].id, length(.rows)]"}) == "[70,198,101,200]");
    CHECK(run("{rows: [{id: 150}]}", {.partial = true, .print = "${.version} ${.rows[?@.id > 98].id}"}) == R"("3 99")");
    CHECK(run("{rows: [{id: $i}]}", {.partial = true, .emit = "[sum(.version), max($i)]"}) == "[3,199]");
    CHECK(run("{version: _ => .rows[-1], ...}", {}, barq::Report::edited_input) ==
          "{\"rows\":[" + rows + "],\"version\":{\"id\":199}}");
  }
}
