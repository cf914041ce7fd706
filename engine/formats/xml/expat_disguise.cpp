#include "engine/formats/xml/expat_disguise.hpp"

#include <algorithm>
#include <charconv>
#include <cstdio>

#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {
namespace {

constexpr std::string_view kStartMarker = "\u4E00";
constexpr std::string_view kInnerMarker = "\u3005";
constexpr std::size_t kMarkerSize = kStartMarker.size();
constexpr std::size_t kDigits = 6;

std::string escape_of(char32_t code) {
  const std::string marker(text::is_name_start(code) ? kStartMarker : kInnerMarker);
  char digits[16];
  std::snprintf(digits, sizeof digits, "%06X", static_cast<unsigned>(code));
  return marker + digits + marker;
}

// Takes an escape from the front of the text, or gives kNoCodePoint.
char32_t take_escape(std::string_view& text) {
  const std::string_view marker = text.substr(0, kMarkerSize);
  if ((marker != kStartMarker && marker != kInnerMarker) || text.size() < 2 * kMarkerSize + kDigits)
    return text::kNoCodePoint;
  std::uint32_t code = 0;
  const char* const digits_end = text.data() + kMarkerSize + kDigits;
  const bool is_escape = std::from_chars(text.data() + kMarkerSize, digits_end, code, 16).ptr == digits_end &&
                         std::string_view(digits_end, kMarkerSize) == marker;
  if (!is_escape) return text::kNoCodePoint;
  text.remove_prefix(2 * kMarkerSize + kDigits);
  return code;
}

}  // namespace

ExpatDisguise::ExpatDisguise(std::string_view text, bool hides_controls, HidesEntity hides_entity) {
  const char* const end = text.data() + text.size();
  bool is_in_attribute_list = false;
  for (const char* at = text.data(); at < end;) {
    const std::string_view rest(at, end);
    if (rest.starts_with("<!")) is_in_attribute_list = rest.starts_with("<!ATTLIST");
    const char* next = at;
    const char32_t code = rest.starts_with("&#") ? text::read_numeric_reference(next, end) : text::read_utf8(next, end);
    bool is_hidden = code >= 0x80 && text::is_name_character(code);
    if (code < 0x20) is_hidden = hides_controls && code > 0 && !text::is_space(static_cast<char>(code));
    if (code == '&' && next == at + 1) {
      const std::string_view name(next, text::skip_xml_name(next, end));
      const char* predefined = at;
      is_hidden = !name.empty() && rest.substr(1 + name.size()).starts_with(';') &&
                  text::read_xml_reference(predefined, end) == text::kNoCodePoint &&
                  hides_entity(name, static_cast<std::size_t>(at - text.data()), is_in_attribute_list);
    }
    if (!is_hidden) {
      text_ += *at;
      ++at;
      continue;
    }
    text_ += escape_of(code);
    at = next;
    anchors_.push_back({text_.size(), static_cast<std::size_t>(at - text.data())});
  }
}

std::size_t ExpatDisguise::original_offset(std::size_t offset) const {
  const auto next = std::ranges::upper_bound(anchors_, offset, {}, &Anchor::disguised);
  const std::size_t original = next[-1].original + (offset - next[-1].disguised);
  return next == anchors_.end() ? original : std::min(original, next->original);
}

std::string ExpatDisguise::reveal(std::string_view disguised) {
  std::string text;
  while (!disguised.empty()) {
    if (const char32_t code = take_escape(disguised); code != text::kNoCodePoint) {
      text::append_utf8(text, code);
    } else {
      text += disguised[0];
      disguised.remove_prefix(1);
    }
  }
  return text;
}

bool ExpatDisguise::has_hidden_entity(std::string_view disguised) {
  return disguised.find(escape_of('&')) != std::string_view::npos;
}

}  // namespace barq::engine
