#include "engine/text/utf8.hpp"

namespace barq::text {
namespace {

char32_t read_sequence(const char*& at, const char* end, bool allows_surrogates) {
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
  if (code < least || code > 0x10FFFF || (is_surrogate(code) && !allows_surrogates)) return kNoCodePoint;
  at += more + 1;
  return code;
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

char32_t read_utf8(const char*& at, const char* end) { return read_sequence(at, end, false); }

char32_t read_any_bytes(const char*& at, const char* end) {
  const char32_t code = read_sequence(at, end, true);
  if (code != kNoCodePoint) return code;
  return 0xDC00U + static_cast<unsigned char>(*at++);
}

std::size_t find_bad_utf8(std::string_view text) {
  const char* at = text.data();
  const char* end = at + text.size();
  while (at < end && read_utf8(at, end) != kNoCodePoint) {
  }
  return static_cast<std::size_t>(at - text.data());
}

}  // namespace barq::text
