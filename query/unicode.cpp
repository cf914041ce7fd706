#include "query/unicode.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "engine/simd/sixteen.hpp"

namespace barq::query {
namespace {

constexpr bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

char32_t read_u_escape(const char* at, const char* end) {
  std::uint32_t code = 0;
  const bool fits = end - at >= 6 && at[0] == '\\' && at[1] == 'u';
  return fits && std::from_chars(at + 2, at + 6, code, 16).ptr == at + 6 ? code : kNoCodePoint;
}

void append_u_escape(std::string& out, unsigned code) {
  out += "\\u";
  for (int shift = 12; shift >= 0; shift -= 4) out += "0123456789abcdef"[(code >> shift) & 0xF];
}

constexpr std::string_view kEscapeLetters = "\"\\/bfnrt";
constexpr std::string_view kEscapedCharacters = "\"\\/\b\f\n\r\t";

// 0xC2 may start a C1 control, and 0xED a surrogate.
constexpr auto kMayNeedEscape = [](auto c) {
  return (c < 0x20) | (c == '"') | (c == '\\') | (c == 0x7F) | (c == 0xC2) | (c == 0xED);
};

// The text need not be padded, so its last few bytes are looked at one by one.
std::size_t find_escape(std::string_view text, std::size_t at) {
  if (text.size() - at >= 16) {
    const char* end = text.data() + text.size() - 15;
    at = static_cast<std::size_t>(engine::find_first(text.data() + at, end, kMayNeedEscape) - text.data());
  }
  while (at < text.size() && kMayNeedEscape(static_cast<unsigned char>(text[at])) == 0) ++at;
  return at;
}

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

void append_utf8(std::string& out, char32_t code) {
  if (code < 0x80) {
    out += static_cast<char>(code);
    return;
  }
  const int more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>((0xFF80U >> more) | (code >> (6 * more)));
  for (int shift = 6 * (more - 1); shift >= 0; shift -= 6) out += static_cast<char>(0x80 | ((code >> shift) & 0x3F));
}

char32_t read_utf8(const char*& at, const char* end) {
  const auto lead = static_cast<unsigned char>(*at);
  if (lead < 0x80) return static_cast<unsigned char>(*at++);
  const int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  if (lead < 0xC2 || lead > 0xF4 || end - at <= more) return kNoCodePoint;
  char32_t code = lead & (0x3FU >> more);
  for (int next = 1; next <= more; ++next) {
    if ((at[next] & 0xC0) != 0x80) return kNoCodePoint;
    code = code << 6 | static_cast<char32_t>(at[next] & 0x3F);
  }
  const char32_t least = more == 3 ? 0x10000 : more == 2 ? 0x800 : 0x80;
  if (code < least || code > 0x10FFFF || is_surrogate(code)) return kNoCodePoint;
  at += more + 1;
  return code;
}

std::size_t find_bad_utf8(std::string_view text) {
  const char* at = text.data();
  const char* end = at + text.size();
  while (at < end && read_utf8(at, end) != kNoCodePoint) {
  }
  return static_cast<std::size_t>(at - text.data());
}

char32_t read_json_escape(const char*& at, const char* end) {
  if (end - at < 2) return kNoCodePoint;
  for (std::size_t known = 0; known < kEscapeLetters.size(); ++known) {
    if (at[1] != kEscapeLetters[known]) continue;
    at += 2;
    return static_cast<char32_t>(kEscapedCharacters[known]);
  }
  const char32_t code = read_u_escape(at, end);
  if (code == kNoCodePoint) return code;
  at += 6;
  const char32_t low = code >= 0xD800 && code < 0xDC00 ? read_u_escape(at, end) : kNoCodePoint;
  if (low < 0xDC00 || low > 0xDFFF) return code;
  at += 6;
  return 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
}

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  const auto byte = [&](std::size_t at) -> unsigned {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0;
  };
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = find_escape(text, at)) < text.size(); ++at) {
    const unsigned lead = byte(at);
    if ((lead == 0xC2 && (byte(at + 1) & 0xE0) != 0x80) || (lead == 0xED && (byte(at + 1) < 0xA0 || byte(at + 2) == 0)))
      continue;
    out.append(text, copied, at - copied);
    if (const auto known = lead == '"' ? 0 : kEscapedCharacters.find(text[at]); known != std::string_view::npos) {
      out += '\\';
      out += kEscapeLetters[known];
    } else if (lead == 0xED) {
      append_u_escape(out, 0xD000 | (byte(at + 1) & 0x3F) << 6 | (byte(at + 2) & 0x3F));
      at += 2;
    } else {
      append_u_escape(out, lead == 0xC2 ? byte(++at) : lead);
    }
    copied = at + 1;
  }
  out.append(text, copied) += '"';
}

char32_t read_xml_reference(const char*& at, const char* end) {
  const std::string_view rest(at, static_cast<std::size_t>(end - at));
  constexpr std::pair<std::string_view, char32_t> kPredefined[] = {
      {"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}};
  for (const auto& [reference, code] : kPredefined) {
    if (!rest.starts_with(reference)) continue;
    at += reference.size();
    return code;
  }
  if (!rest.starts_with("&#")) return kNoCodePoint;
  const bool hexadecimal = rest.starts_with("&#x");
  std::uint32_t code = 0;
  const auto [stop, error] = std::from_chars(at + (hexadecimal ? 3 : 2), end, code, hexadecimal ? 16 : 10);
  if (error != std::errc() || stop == end || *stop != ';' || !is_in(kXmlCharacters, code)) return kNoCodePoint;
  at = stop + 1;
  return code;
}

const char* skip_xml_name(const char* at, const char* end) {
  for (const char* const start = at; at < end;) {
    const char* next = at;
    const char32_t code = read_utf8(next, end);
    if (!is_in(kNameStart, code) && (at == start || !is_in(kNameRest, code))) break;
    at = next;
  }
  return at;
}

}  // namespace barq::query
