#include "engine/text/xml_names.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "engine/text/utf8.hpp"

namespace barq::text {
namespace {

struct Range {
  char32_t first;
  char32_t last;
};

// Productions 4 and 4a of XML 1.0, fifth edition.
constexpr Range kNameStart[] = {{'a', 'z'},       {'A', 'Z'},       {'_', '_'},       {':', ':'},
                                {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
                                {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
                                {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
constexpr Range kNameRest[] = {{'0', '9'}, {'-', '.'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};
constexpr Range kXmlCharacters[] = {{0x20, 0xD7FF}, {0x9, 0xA}, {0xD, 0xD}, {0xE000, 0xFFFD}, {0x10000, 0x10FFFF}};

template <class Ranges>
bool is_in(const Ranges& ranges, char32_t code) {
  return std::ranges::any_of(ranges, [=](Range range) { return code >= range.first && code <= range.last; });
}

}  // namespace

char32_t read_xml_reference(const char*& at, const char* end) {
  const std::string_view rest(at, static_cast<std::size_t>(end - at));
  static constexpr std::pair<std::string_view, char32_t> kPredefined[] = {
      {"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}};
  for (const auto& [reference, code] : kPredefined) {
    if (!rest.starts_with(reference)) continue;
    at += reference.size();
    return code;
  }
  const char* next = at;
  const char32_t code = read_numeric_reference(next, end);
  if (!is_in(kXmlCharacters, code)) return kNoCodePoint;
  at = next;
  return code;
}

char32_t read_numeric_reference(const char*& at, const char* end) {
  constexpr std::uint32_t kPastLast = 0x110000;
  const std::string_view rest(at, end);
  if (!rest.starts_with("&#")) return kNoCodePoint;
  const bool hexadecimal = rest.starts_with("&#x");
  std::uint32_t code = kPastLast;
  const auto [stop, error] = std::from_chars(at + (hexadecimal ? 3 : 2), end, code, hexadecimal ? 16 : 10);
  if (error == std::errc::invalid_argument || stop == end || *stop != ';') return kNoCodePoint;
  at = stop + 1;
  return std::min(code, kPastLast);
}

char32_t read_forbidden_reference(const char*& at, const char* end) {
  const char* next = at;
  char32_t code = read_numeric_reference(next, end);
  if (is_high_surrogate(code)) {
    const char32_t low = read_numeric_reference(next, end);
    if (!is_low_surrogate(low)) return kNoCodePoint;
    code = join_surrogates(code, low);
  } else if (code >= 0x20) {
    return kNoCodePoint;
  }
  at = next;
  return code;
}

bool is_xml_character(char32_t code) { return is_in(kXmlCharacters, code); }
bool is_name_start(char32_t code) { return is_in(kNameStart, code); }
bool is_name_character(char32_t code) { return is_name_start(code) || is_in(kNameRest, code); }

const char* skip_xml_name(const char* at, const char* end) {
  for (const char* const start = at; at < end;) {
    const char* next = at;
    const char32_t code = read_utf8(next, end);
    if (at == start ? !is_name_start(code) : !is_name_character(code)) break;
    at = next;
  }
  return at;
}

bool is_plain_xml_name(std::string_view text) {
  const char* const end = text.data() + text.size();
  return !text.empty() && skip_xml_name(text.data(), end) == end && text.find(':') == std::string_view::npos;
}

}  // namespace barq::text
