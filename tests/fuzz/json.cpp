#include <simdjson.h>

#include "fuzz.hpp"

void fuzz(std::string_view input) {
  const bool is_strictly_right =
      check_reading(input, input.size() % 4 == 0 ? barq::Format::json_lines : barq::Format::json);
  static simdjson::dom::parser parser;
  const auto verdict = parser.parse(input.data(), input.size()).error();
  require(verdict != simdjson::SUCCESS || is_strictly_right, "what simdjson accepts is accepted");
  // simdjson refuses large numbers and lone surrogates, and knows neither compression nor record separators.
  const bool is_excused = verdict == simdjson::NUMBER_ERROR || verdict == simdjson::DEPTH_ERROR ||
                          (verdict == simdjson::STRING_ERROR && input.find("\\u") != std::string_view::npos) ||
                          input.find_first_of("\x1E\x1F\xB5\x18\xFD") != std::string_view::npos ||
                          input.starts_with("BZh");
  require(!is_strictly_right || verdict == simdjson::SUCCESS || is_excused, "what simdjson refuses is refused");
}
