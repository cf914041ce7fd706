#include "fuzz.hpp"

void fuzz(std::string_view input) {
  constexpr const char* kText =
      R"({"a":[1,"a",{"a":1,"b":[[],"a.*"]},[2,[3]]],"b":{"a":null,"a":{}},"ab":"a"} [0,[1]])";
  try {
    const auto query = barq::Query::compile((input.size() % 2 == 0 ? "$" : ".") + std::string(input));
    require(!query.explain().empty(), "a plan can be explained");
    if (query.has_edits()) return;
    const auto whole = harness::search(query, kText, {.threads = 1});
    const auto cut = harness::search(query, kText, {.threads = 1}, {{1 + input.size() % 9, input.size() % 5}});
    require(!whole.errors.empty() || cut.listing() == whole.listing(), "cutting changes no result");
  } catch (const barq::PatternError& error) {
    require(error.position().line > 0, "an error has a place");
  }
}
