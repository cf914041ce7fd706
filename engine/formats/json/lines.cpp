#include "engine/formats/json/lines.hpp"

#include <algorithm>
#include <cstring>

#include "engine/simd/kernels.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"

namespace barq::engine {
namespace {

constexpr std::string_view kSpace(" \t\r\n\0", 5);

bool is_word_character(char c) { return text::is_letter(c) || text::is_digit(c); }
bool ends_value(char c) { return c == '}' || c == ']' || c == '"' || is_word_character(c); }

// The offset just past the last line feed before `end`, or 0.
std::size_t line_start(std::string_view text, std::size_t end) {
  const void* found = end == 0 ? nullptr : ::memrchr(text.data(), '\n', end);
  return found == nullptr ? 0 : static_cast<std::size_t>(static_cast<const char*>(found) - text.data()) + 1;
}

// Gives the last byte if there is none. The text must be padded.
const char* find_closing_quote(const char* opening, const char* end) {
  for (const char* at = opening + 1;; at += 2) {
    at = text::find_first(at, end, [](text::ByteVector c) { return (c == '"') | (c == '\\'); });
    if (at == end || *at == '"') return std::min(at, end - 1);
  }
}

// Whether the line has a comment, and `opener` in it or as its start. A slash after text that no JSON has, as in a path
// in a stray log line, starts none: reading fails before it gets there.
bool has_comment(std::string_view line, std::string_view opener) {
  if (line.find(opener) == std::string_view::npos) return false;
  using namespace std::string_view_literals;
  constexpr std::string_view kOutsideStrings = "\0 \t\r\x1E\xEF\xBB\xBF{}[]:,+-.0123456789EINaefilnrstuy"sv;
  const char* const end = line.data() + line.size();
  for (const char* at = line.data(); at < end; ++at) {
    if (*at == '"') {
      at = find_closing_quote(at, end);
    } else if (!text::is_one_of(*at, kOutsideStrings)) {
      return std::string_view(at, end).starts_with("/*") || std::string_view(at, end).starts_with("//");
    }
  }
  return false;
}

}  // namespace

bool starts_record(char c) {
  return c == '{' || c == '[' || c == '"' || c == '-' || c == kRecordSeparator || is_word_character(c);
}

std::size_t last_record_break(std::string_view text, std::size_t from) {
  for (std::size_t end = text.size(); end > from;) {
    const std::size_t line = from + line_start(text.substr(from), end - from);
    if (line == from) break;
    const std::size_t before = text.find_last_not_of(kSpace, line - 1);
    if (before == std::string_view::npos) break;
    const std::size_t next = text.find_first_not_of(kSpace, line);
    if (next != std::string_view::npos && starts_record(text[next]) && ends_value(text[before])) {
      const std::size_t start = line_start(text, before);
      if (!has_comment(text.substr(start, before - start), "//")) return text.find('\n', before) + 1;
    }
    end = before;
  }
  return 0;
}

bool has_block_comment(std::string_view text) {
  const auto find_text = kernels().find_text;
  for (std::size_t found = 0; (found = find_text(text.data(), text.size(), "/*", 2)) < text.size();) {
    const std::size_t start = line_start(text, found);
    const std::size_t end = std::min(text.find('\n', found), text.size());
    if (has_comment(text.substr(start, end - start), "/*")) return true;
    text.remove_prefix(end);
  }
  return false;
}

}  // namespace barq::engine
