#include "engine/text/json_strings.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

#include "engine/text/byte_vector.hpp"
#include "engine/text/utf8.hpp"

namespace barq::text {
namespace {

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

constexpr auto kMayNeedEscapeByByte = [] {
  std::array<bool, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) table[byte] = kMayNeedEscape(byte) != 0;
  return table;
}();

// The text need not be padded, so its last few bytes are looked at one by one.
std::size_t find_escape(std::string_view text, std::size_t at) {
  if (text.size() - at >= 16) {
    const char* end = text.data() + text.size() - 15;
    at = static_cast<std::size_t>(find_first(text.data() + at, end, kMayNeedEscape) - text.data());
  }
  while (at < text.size() && !kMayNeedEscapeByByte[static_cast<unsigned char>(text[at])]) ++at;
  return at;
}

// Only the three short escapes that everybody knows are used.
void append_readable_escape(std::string& out, char32_t code) {
  if (code == '\n' || code == '\t' || code == '\r') {
    out += '\\';
    out += kEscapeLetters[kEscapedCharacters.find(static_cast<char>(code))];
  } else {
    append_u_escape(out, code);
  }
}

void append_escaped_bytes(std::string& out, std::string_view bytes, std::string_view kept, bool is_quoted) {
  const auto is_plain = [](char c) { return c >= ' ' && c < '\x7F' && c != '"' && c != '\\'; };
  const char* const end = bytes.data() + bytes.size();
  for (const char* at = bytes.data(); at != end;) {
    const char* const start = std::find_if_not(at, end, is_plain);
    out.append(at, static_cast<std::size_t>(start - at));
    if (start == end) return;
    at = start;
    const char32_t code = read_any_bytes(at, end);
    const bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0) || is_surrogate(code);
    if (is_control && kept.find(*start) == std::string_view::npos) {
      append_readable_escape(out, code);
    } else {
      if (is_quoted && code < 0x80) out += '\\';
      out.append(start, at);
    }
  }
}

// Few strings come here, so the others do not pay for saving the registers that this loop needs.
[[gnu::noinline]] void append_with_escapes(std::string& out, std::string_view text) {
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
      if (lead == 0xC2) ++at;
      append_u_escape(out, byte(at));
    }
    copied = at + 1;
  }
  out.append(text.data() + copied, text.size() - copied);
}

}  // namespace

void append_u_escapes(std::string& out, char32_t code) {
  if (code > 0xFFFF) append_u_escape(out, 0xD800 + ((code - 0x10000) >> 10));
  append_u_escape(out, code > 0xFFFF ? 0xDC00 + (code & 0x3FF) : code);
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
  const char32_t low = is_high_surrogate(code) ? read_u_escape(at, end) : kNoCodePoint;
  if (!is_low_surrogate(low)) return code;
  at += 6;
  return join_surrogates(code, low);
}

char32_t read_hex_escape(const char*& at, const char* end) {
  std::uint32_t code = 0;
  if (end - at < 4 || at[0] != '\\' || at[1] != 'x' || std::from_chars(at + 2, at + 4, code, 16).ptr != at + 4)
    return kNoCodePoint;
  at += 4;
  return code;
}

char32_t read_escaped_bytes(const char*& at, const char* end) {
  char bytes[4];
  std::size_t count = 0;
  for (const char* next = at; count < sizeof bytes; ++count) {
    const char32_t byte = read_hex_escape(next, end);
    if (byte == kNoCodePoint) break;
    bytes[count] = static_cast<char>(byte);
  }
  if (count == 0) return kNoCodePoint;
  const char* used = bytes;
  const char32_t code = read_utf8(used, bytes + count);
  if (code == kNoCodePoint) return read_hex_escape(at, end);
  at += 4 * (used - bytes);
  return code;
}

std::size_t size_of_json_string(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && text[size] != '"') size += text[size] == '\\' ? 2U : 1U;
  return std::min(size + 1, text.size());
}

std::string decoded_json_string(std::string_view quoted) {
  std::string decoded;
  const char* const end = quoted.data() + quoted.size() - 1;
  for (const char* at = quoted.data() + 1; at < end;) {
    const char* const escape = std::find(at, end, '\\');
    decoded.append(at, escape);
    at = escape;
    if (at < end) append_utf8(decoded, read_json_escape(at, end));
  }
  return decoded;
}

bool may_need_escapes(std::string_view text) { return has_any(text, kMayNeedEscape); }

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  may_need_escapes(text) ? append_with_escapes(out, text) : void(out.append(text));
  out += '"';
}

void append_json_string_of_bytes(std::string& out, std::string_view bytes) {
  out += '"';
  append_escaped_bytes(out, bytes, {}, true);
  out += '"';
}

void append_pointer_token(std::string& out, std::string_view key) {
  for (const char c : key) {
    if (c == '~' || c == '/') {
      out += c == '~' ? "~0" : "~1";
    } else {
      out += c;
    }
  }
}

void append_printable(std::string& out, std::string_view bytes, std::string_view kept) {
  append_escaped_bytes(out, bytes, kept, false);
}

std::string quoted_text(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 40);
  while (size < text.size() && !starts_character(text[size])) --size;
  std::string out;
  append_json_string(out, text.substr(0, size));
  return size < text.size() ? out + "..." : out;
}

}  // namespace barq::text
