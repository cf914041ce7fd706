// Reading and writing UTF-8.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace barq::text {

constexpr char32_t kNoCodePoint = 0xFFFFFFFF;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

constexpr bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }
constexpr bool is_high_surrogate(char32_t code) { return code >= 0xD800 && code < 0xDC00; }
constexpr bool is_low_surrogate(char32_t code) { return code >= 0xDC00 && code <= 0xDFFF; }
constexpr char32_t join_surrogates(char32_t high, char32_t low) {
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

// A lone surrogate gets the three bytes that its number suggests, so that it stays distinct and in order.
void append_utf8(std::string& out, char32_t code);

// Reads one character and advances. Ill-formed input, surrogates included, gives kNoCodePoint and does not advance.
char32_t read_utf8(const char*& at, const char* end);

// Reads one character of any bytes and advances. It takes what `append_utf8` writes for a surrogate, and reads a byte
// that is not UTF-8 as a lone low surrogate, as Python does in file names.
char32_t read_any_bytes(const char*& at, const char* end);

constexpr bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

inline std::size_t count_code_points(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

// The offset of the first byte that is not well-formed UTF-8, or the size.
std::size_t find_bad_utf8(std::string_view text);

}  // namespace barq::text
