#include "query/results/line_style.hpp"

#include <algorithm>

#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"

namespace barq::query {

// Another program needs a name's own bytes to open it by; only a line break would mislead it.
void append_file_name(std::string& out, const LineStyle& style, std::string_view file) {
  const bool has_control = std::ranges::any_of(file, [](char c) { return static_cast<unsigned char>(c) < ' '; });
  in_colour(out, style, kMagenta, [&] {
    if (style.on_terminal || has_control) return text::append_printable(out, file);
    out += file;
  });
}

// Half of a surrogate pair has no UTF-8, and becomes the replacement character.
void append_raw_text(std::string& out, const LineStyle& style, std::string_view text) {
  if (style.on_terminal) return text::append_printable(out, text, "\t\n");
  const std::size_t start = out.size();
  out += text;
  for (std::size_t at = start; (at = out.find('\xED', at)) != std::string::npos; ++at) {
    if ((out[at + 1] & 0x20) != 0) out.replace(at, 3, "\xEF\xBF\xBD");
  }
}

void append_prefix(std::string& out, const LineStyle& style, const Match& match) {
  // A line of aggregates is from no one place.
  if (style.shows_place && match.line > 0) {
    append_file_name(out, style, match.file);
    out += ':';
    in_colour(out, style, kGreen, [&] { text::append_number(out, match.line); });
    out += ':';
  }
  if (style.shows_rule) {
    in_colour(out, style, kCyan, [&] { text::append_printable(out, match.rule); });
    out += ':';
  }
  if (style.shows_distance) {
    in_colour(out, style, kYellow, [&] { text::append_number(out += "d=", match.distance); });
    out += ':';
  }
}

void append_line(std::string& out, const LineStyle& style, const Match& match, bool is_text) {
  append_prefix(out, style, match);
  if (style.is_raw) {
    append_raw_text(out, style, match.node.text);
  } else {
    out += is_text ? match.node.text : shown_text(match.node);
  }
  out += '\n';
}

}  // namespace barq::query
