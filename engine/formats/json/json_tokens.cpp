#include "engine/formats/json/json_tokens.hpp"

#include "engine/formats/json/json5_space.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

std::uint64_t skip_space_character(TextView& text, std::uint64_t offset) {
  const char first = text.at(offset);
  if ((first & 0x80) == 0) return offset + (is_json5_space(static_cast<char32_t>(first)) ? 1 : 0);
  const char bytes[] = {first, text.at(offset + 1), text.at(offset + 2)};
  const char* next = bytes;
  return is_json5_space(text::read_utf8(next, std::end(bytes))) ? offset + static_cast<std::uint64_t>(next - bytes)
                                                                : offset;
}

}  // namespace

std::uint64_t skip_json_comment(TextView& text, std::uint64_t offset) {
  if (text.has_at(offset, "/*")) return text.find("*/", offset + 2) + 2;
  if (!text.has_at(offset, "//")) return offset;
  while (!text.from(offset).empty() && !text::is_one_of(text.at(offset), "\r\n")) ++offset;
  return offset;
}

std::uint64_t next_json_token(TextView& text, std::uint64_t offset) {
  for (std::uint64_t next = 0; (next = skip_json_comment(text, skip_space_character(text, offset))) > offset;)
    offset = next;
  return offset;
}

std::uint64_t end_of_json_key(TextView& text, std::uint64_t key) {
  const char quote = text.at(key);
  if (quote != '"' && quote != '\'') {
    while (text.at(key) != ':' && next_json_token(text, key) == key) ++key;
    return key;
  }
  for (++key; text.at(key) != quote;) key += text.at(key) == '\\' ? 2U : 1U;
  return key + 1;
}

}  // namespace barq::engine
