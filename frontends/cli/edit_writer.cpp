#include "frontends/cli/edit_writer.hpp"

#include <utility>

#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"

namespace barq::output {

void EditWriter::write(std::string_view bytes) {
  if (!style_.on_terminal && !(style_.has_colour && style_.shows_edits)) return sink_.write(bytes);
  std::string text = std::exchange(waiting_, {}).append(bytes);
  for (std::size_t size = 1; size <= std::min<std::size_t>(text.size(), 3); ++size) {
    if ((text[text.size() - size] & 0xC0) == 0xC0) waiting_ = text.substr(text.size() - size);
    if (text::starts_character(text[text.size() - size])) break;
  }
  for (std::string_view rest(text.data(), text.size() - waiting_.size()); !rest.empty();) {
    const std::string_view part = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    write_part_of_line(part);
    rest.remove_prefix(part.size());
  }
  sink_.written();
}

void EditWriter::end_file() {
  if (!waiting_.empty()) write_part_of_line(std::exchange(waiting_, {}));
}

void EditWriter::write_part_of_line(std::string_view part) {
  if (is_at_line_start_ && style_.has_colour && style_.shows_edits)
    colour_ = part[0] == '-' ? query::kRed : part[0] == '+' ? query::kGreen : part[0] == '@' ? query::kCyan : "";
  is_at_line_start_ = part.ends_with('\n');
  if (is_at_line_start_) part.remove_suffix(style_.on_terminal && part.ends_with("\r\n") ? 2 : 1);
  std::string& out = sink_.buffer().append(colour_);
  if (style_.on_terminal) {
    text::append_printable(out, part, "\t");
  } else {
    out += part;
  }
  out.append(colour_.empty() ? "" : query::kReset).append(is_at_line_start_ ? "\n" : "");
}

}  // namespace barq::output
