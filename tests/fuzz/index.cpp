#include "frontends/cpp/session.hpp"
#include "fuzz.hpp"

void fuzz(std::string_view input) {
  static const barq::Query queries[] = {
      barq::Query::compile(R"({a: $x, _: [..., $x | $x & >1, ...], ...} | <a b=$x>... {**$x} ...</>)"),
      barq::Query::compile("/a/"),
      barq::Query::compile("[1, _]", {.engine = "suffix-automaton"}),
      barq::Query::compile(R"({a: "b"})", {.max_distance = 1}),
  };
  std::shared_ptr<const barq::query::IndexFile> index;
  try {
    index = std::make_shared<const barq::query::IndexFile>("fuzzed", input);
  } catch (const barq::engine::ReadError&) {
    return;
  }
  for (const barq::Query& query : queries) {
    for (const barq::Report report : {barq::Report::counts, barq::Report::matches}) {
      harness::Outcome outcome;
      const barq::SearchOptions options{
          .read = {.keep_space = index->catalog().dialect.keep_space}, .report = report, .threads = 1};
      barq::front::Session(query, {options}, index, outcome, false).run();
    }
  }
}
