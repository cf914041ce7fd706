#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "fuzz.hpp"

void fuzz(std::string_view input) {
  const bool is_printed = input.size() % 4 == 0;
  // --print passes its own text on as it is.
  if (is_printed && barq::text::find_bad_utf8(input) < input.size()) return;
  barq::QueryOptions options{.partial = true, .arguments = {{"c", R"({"a":"<\""})"}}};
  (is_printed ? options.print.emplace() : options.emit) = input;
  try {
    const auto query = barq::Query::compile("{$a: [$b?]} | <$a>{$b?}</>", options);
    for (const char* text : {R"({"a":[1,"&\"<\u0000",{"b":[2.5]}],"a b":[],"b":[1,null]})",
                             R"(<a b="1"><b>1</b>a"<p:b xmlns:p="u"/></a>)"}) {
      const auto whole = harness::search(query, text, {.threads = 1});
      const auto cut = harness::search(query, text, {.threads = 1}, {{1 + input.size() % 9, input.size() % 5}});
      require(!whole.errors.empty() || cut.listing() == whole.listing(), "cutting changes no result");
      for (const harness::Match& line : whole.matches) {
        // Markup comes as a JSON string, with a < in front.
        const bool is_markup = line.node.starts_with('<');
        const std::string written = is_markup ? barq::text::decoded_json_string(line.node.substr(1)) : line.node;
        const barq::ReadOptions read{.format = is_markup ? barq::Format::xml : barq::Format::json, .strict = true};
        require(harness::search(barq::Query::compile("."), written, {.read = read}).matches.size() == 1,
                "each line is well-formed");
      }
    }
  } catch (const barq::PatternError& error) {
    require(error.position().line > 0, "an error has a place");
  }
}
