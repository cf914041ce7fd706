#include "engine/formats/format.hpp"

#include "engine/base/unreachable.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {

const DocumentFormat* format_named(Format name) {
  switch (name) {
    case Format::automatic: return nullptr;
    case Format::json:
    case Format::json_lines: return &json_format();
    case Format::json5: return &json5_format();
    case Format::log: return &log_format();
    case Format::xml: return &xml_format();
  }
  unreachable();
}

std::string_view without_leading_blanks(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(std::string_view(" \t\0", 3)), text.size()));
    if (!text.starts_with(text::kByteOrderMark)) return text;
    text.remove_prefix(text::kByteOrderMark.size());
  }
}

std::string_view without_leading_comments(std::string_view text,
                                          std::initializer_list<std::pair<std::string_view, std::string_view>> kinds) {
  for (bool has_passed = true; has_passed;) {
    text = text::trimmed(text);
    has_passed = false;
    for (const auto& [open, close] : kinds) {
      const std::size_t end = text.starts_with(open) ? text.find(close, open.size()) : std::string_view::npos;
      if (end == std::string_view::npos) continue;
      text.remove_prefix(end + close.size());
      has_passed = true;
    }
  }
  return text;
}

}  // namespace barq::engine
