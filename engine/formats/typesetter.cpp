#include "engine/formats/typesetter.hpp"

#include "engine/text/ascii.hpp"

namespace barq::engine {

void Typesetter::approach(const Change& change) {
  constexpr std::size_t kLongestTail = 1 << 16;
  out_.keep_to(text_.skip_back(kBlanks, change.site.begin, out_.cursor()));
  if (out_.tail().size() > kLongestTail && start_of_blanks() == out_.tail().size()) out_.commit();
  out_.carry_to(change.site.begin);
}

std::string Typesetter::joined(std::span<const std::string> texts, const Spacing& spacing) {
  std::string all;
  for (const std::string& text : texts) {
    if (&text != texts.data()) all += separator(spacing);
    all += laid_out(text, spacing);
  }
  return all;
}

void Typesetter::write(std::string_view text) {
  if (!text.empty())
    out_.tail().append(buffer_between(out_.output_before(out_.tail().size()), text.substr(0, 2))).append(text);
}

void Typesetter::resume() {
  const char next[] = {text_.at(out_.cursor()), text_.at(out_.cursor() + 1)};
  out_.tail() += buffer_between(out_.output_before(out_.tail().size()), {next, 2});
}

std::size_t Typesetter::start_of_blanks() const { return out_.tail().find_last_not_of(kBlanks) + 1; }

bool Typesetter::is_at_line_start() const { return text::is_one_of(out_.output_before(start_of_blanks())[1], "\r\n"); }

std::string Typesetter::line_start() const {
  if (!is_at_line_start()) return {};
  const std::string before = out_.output_before(start_of_blanks());
  return before.substr(before == "\r\n" ? 0 : 1) + out_.tail().substr(start_of_blanks());
}

std::string Typesetter::line_break_at(std::uint64_t offset) {
  if (text_.has_at(offset, "\r\n")) return "\r\n";
  return text::is_one_of(text_.at(offset), "\r\n") ? std::string(1, text_.at(offset)) : "";
}

bool Typesetter::remove_empty_line() {
  const std::uint64_t end = text_.skip(kBlanks, out_.cursor());
  const std::string line_break = line_break_at(end);
  if (!is_at_line_start() || (line_break.empty() && !text_.from(end).empty())) return false;
  strip_blanks();
  out_.skip_to(end + line_break.size());
  return true;
}

// The unit is the indentation of the first indented line after one that opens something.
std::string Typesetter::unit(const Spacing& spacing) {
  const std::string_view head = head_before(out_.cursor() + 1);
  while (unit_.empty()) {
    const std::size_t line = head.find_first_of("\r\n", searched_for_unit_);
    const std::size_t first = head.find_first_not_of(kWhiteSpace, line);
    searched_for_unit_ = std::min(first == std::string_view::npos ? line : first, head.size());
    if (first == std::string_view::npos) break;
    const std::size_t blanks = head.find_last_not_of(kBlanks, first - 1) + 1;
    const std::string_view before = text::trimmed(head.substr(0, line));
    if (!before.empty() && text::is_one_of(before.back(), "{[>")) unit_ = head.substr(blanks, first - blanks);
  }
  return !unit_.empty() ? unit_ : spacing.line_start.ends_with('\t') ? "\t" : "  ";
}

std::string Typesetter::filling_between(TextRange& range, std::span<const std::string> texts, Spacing spacing) {
  range.begin = text_.skip_back(kWhiteSpace, range.end, range.begin);
  const std::string space = text_.copy(range);
  const std::size_t last_break = space.find_last_of("\r\n");
  const bool has_lines = last_break != std::string::npos;
  if (!has_lines && !spacing.spreads) {
    spacing.line_start.clear();
    return space + joined(texts, spacing) + space;
  }
  if (has_lines)
    spacing.line_start = space.substr(last_break - (space.substr(0, last_break + 1).ends_with("\r\n") ? 1 : 0));
  const std::string before_end = has_lines ? space : spacing.line_start;
  spacing.line_start += unit(spacing);
  spacing.spreads = true;
  return spacing.line_start + joined(texts, spacing) + before_end;
}

}  // namespace barq::engine
