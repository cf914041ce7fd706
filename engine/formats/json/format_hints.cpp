#include "engine/formats/json/format_hints.hpp"

#include "engine/formats/format.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

bool starts_like_name(std::string_view text) {
  return !text.empty() && (text::is_letter(text[0]) || text::is_one_of(text[0], "_$"));
}

bool looks_like_json5(Fault::Kind kind, std::string_view at) {
  if (at.starts_with('\'')) return true;
  if (kind == Fault::Kind::expected_key) return starts_like_name(at);
  if (kind == Fault::Kind::expected_comma) return at.size() > 1 && (at[0] | 0x20) == 'x' && text::is_digit(at[1]);
  return kind == Fault::Kind::expected_value && at.size() > 1 && text::is_one_of(at[0], "+.") &&
         (text::is_digit(at[1]) || at[1] == '.');
}

// The line's start is enough to tell.
FormatHint hint_for_line(std::string_view line) {
  constexpr std::size_t kEnough = 1024;
  line = line.substr(0, kEnough);
  line = line.substr(0, line.find_first_of("\r\n"));
  const bool is_long = line.size() == kEnough;
  line = text::trimmed(line);
  if (line.size() < 2 || text::is_one_of(line[0], "{\"") || line.starts_with("[{") || line.starts_with("[\""))
    return {};
  if (xml_format().opens_document(line, {}))
    return {"; this looks like XML or HTML, and --format xml reads XML", false};
  if (const std::size_t object = line.find("{\""); object != std::string_view::npos) {
    const bool is_in_array = line[0] == '[' && line.find(']') > object;
    const bool ends_in_value = is_long || text::is_one_of(line.back(), "}]");
    return {is_in_array || !ends_in_value ? "" : "; --format log reads the JSON that ends each line"};
  }
  const bool is_prose =
      line[0] != '[' &&
      (line.find(' ') != std::string_view::npos || (starts_like_name(line) && !text::is_one_of(line[0], "tfnNI"))) &&
      line.find('"') == std::string_view::npos;
  return {is_prose ? "; --format log passes over plain lines" : ""};
}

}  // namespace

bool is_only_colour_codes(std::string_view text) {
  while (text.starts_with("\x1B[")) {
    const std::size_t end = text.find_first_not_of("0123456789;", 2);
    if (end == std::string_view::npos) return false;
    text = text::trimmed(text.substr(end + 1));
    if (text.empty()) return true;
  }
  return false;
}

FormatHint suggest_format(Fault::Kind kind, std::string_view at, std::string_view record) {
  const FormatHint hint = hint_for_line(record);
  return hint.advice.empty() && looks_like_json5(kind, at) ? FormatHint{"; --format json5 reads this"} : hint;
}

}  // namespace barq::engine
