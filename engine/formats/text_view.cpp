#include "engine/formats/text_view.hpp"

#include <algorithm>
#include <cassert>

#include "engine/text/ascii.hpp"

namespace barq::engine {

bool TextView::has_at(std::uint64_t offset, std::string_view word) {
  return std::ranges::all_of(word, [&](char c) { return at(offset++) == c; });
}

std::uint64_t TextView::find(std::string_view word, std::uint64_t offset) {
  for (std::string_view text; !(text = from(offset)).empty();) {
    const std::size_t first = text.find(word[0]);
    offset += std::min(first, text.size());
    if (first == std::string_view::npos) continue;
    if (has_at(offset, word)) break;
    ++offset;
  }
  return offset;
}

void TextView::append_to(std::string& out, TextRange range) {
  for (std::string_view text; range.begin < range.end; range.begin += text.size()) {
    text = from(range.begin).substr(0, range.end - range.begin);
    assert(!text.empty());
    out += text;
  }
}

std::string TextView::copy(TextRange range) {
  std::string text;
  append_to(text, range);
  return text;
}

std::uint64_t TextView::skip(std::string_view set, std::uint64_t offset) {
  while (text::is_one_of(at(offset), set)) ++offset;
  return offset;
}

std::uint64_t TextView::skip_back(std::string_view set, std::uint64_t offset, std::uint64_t least) {
  while (offset > least && text::is_one_of(at(offset - 1), set)) --offset;
  return offset;
}

}  // namespace barq::engine
