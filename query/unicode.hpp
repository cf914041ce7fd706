// UTF-8, and the escapes and names of JSON and XML, which patterns and documents share.
#pragma once

#include <string>
#include <string_view>

namespace barq::query {

constexpr char32_t kNoCodePoint = 0xFFFFFFFF;

// A lone surrogate gets the three bytes that its number suggests, so that it stays distinct and in order.
void append_utf8(std::string& out, char32_t code);

// Reads one character and advances. Ill-formed input, surrogates included, gives kNoCodePoint and does not advance.
char32_t read_utf8(const char*& at, const char* end);

// The offset of the first byte that is not well-formed UTF-8, or the size.
std::size_t find_bad_utf8(std::string_view text);

// `at` is on a backslash. Reads the escape, or both halves of a pair, or gives kNoCodePoint and does not advance.
char32_t read_json_escape(const char*& at, const char* end);

// Appends a quoted string. All control characters and lone surrogates become escapes.
void append_json_string(std::string& out, std::string_view text);

// `at` is on an ampersand. Reads a predefined entity or a reference to a character that XML allows, or gives
// kNoCodePoint and does not advance.
char32_t read_xml_reference(const char*& at, const char* end);

// The end of the XML name that starts at `at`; `at` itself if none does.
const char* skip_xml_name(const char* at, const char* end);

constexpr bool is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

constexpr bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

constexpr std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

// The end of the JSON number that starts at `at`, or null if it is malformed.
inline const char* skip_json_number(const char* at, const char* end) {
  const auto skip_digits = [&] {
    const char* first = at;
    while (at < end && is_digit(*at)) ++at;
    return at != first;
  };
  if (at < end && *at == '-') ++at;
  const char* whole = at;
  if (!skip_digits() || (*whole == '0' && at - whole > 1)) return nullptr;
  if (at < end && *at == '.') {
    ++at;
    if (!skip_digits()) return nullptr;
  }
  if (at < end && (*at | 0x20) == 'e') {
    if (++at < end && (*at == '+' || *at == '-')) ++at;
    if (!skip_digits()) return nullptr;
  }
  return at;
}

}  // namespace barq::query
