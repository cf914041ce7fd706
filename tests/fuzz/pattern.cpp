#include "fuzz.hpp"

void fuzz(std::string_view input) {
  const barq::QueryOptions options{.max_distance = input.size() % 3, .partial = input.size() % 5 == 0};
  try {
    const auto query =
        input.starts_with('r') ? barq::Query::compile_rules(input, options) : barq::Query::compile(input, options);
    require(!query.explain().empty(), "a plan can be explained");
    for (const char* text : {R"({"a":[1,"a",{"a":1}],"b":1})", R"(<a b="1"><b>1</b>a<p:b xmlns:p="u"/></a>)"}) {
      const auto report = query.has_edits() ? barq::Report::edited_input : barq::Report::matches;
      const barq::SearchOptions reading{.report = report, .details = {.edits = true}, .threads = 1};
      const auto whole = harness::search(query, text, reading);
      const auto cut = harness::search(query, text, reading, {{2, 0}});
      require(!whole.errors.empty() || (cut.listing() == whole.listing() && cut.output == whole.output),
              "cutting changes no result");
    }
  } catch (const barq::PatternError& error) {
    require(error.position().line > 0, "an error has a place");
  } catch (const barq::OptionError& error) {
    require(error.cause().find("edit") != std::string::npos || error.cause().find("path") != std::string::npos,
            "only an edit or a path rules out these options");
  }
}
