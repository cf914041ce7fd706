#include "fuzz.hpp"

void fuzz(std::string_view input) {
  const barq::QueryOptions options{.max_distance = input.size() % 3, .partial = input.size() % 5 == 0};
  try {
    const auto query =
        input.starts_with('r') ? barq::Query::compile_rules(input, options) : barq::Query::compile(input, options);
    require(!query.explain().empty(), "a plan can be explained");
    for (const char* text : {R"({"a":[1,"a",{"a":1}],"b":1})", R"(<a b="1"><b>1</b>a<p:b xmlns:p="u"/></a>)"}) {
      const barq::SearchOptions reading{.details = {.edits = true}, .threads = 1};
      const auto whole = harness::search(query, text, reading);
      require(!whole.errors.empty() || harness::search(query, text, reading, {{2, 0}}).listing() == whole.listing(),
              "cutting changes no result");
    }
  } catch (const barq::PatternError& error) {
    require(error.position().line > 0, "an error has a place");
  }
}
