#include "engine/formats/json/json_typesetter.hpp"

#include "engine/formats/json/json_tokens.hpp"
#include "engine/formats/json/lines.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"

namespace barq::engine {
namespace {

// Siblings that are removed one after the other.
struct Removals {
  std::uint64_t next = 0;            // Where the sibling after the removed ones starts.
  std::optional<std::size_t> comma;  // Where the comma before the removed ones is, in the tail of the output.
};

class JsonTypesetter final : public Typesetter {
 public:
  using Typesetter::Typesetter;

  void approach(const Change& change) override {
    if (change.action != Change::Action::remove) return Typesetter::approach(change);
    const std::uint64_t begin = change.site.begin;
    if (change.target == Change::Target::record) {
      // In a sequence, a record's separator is removed with the record.
      if (begin == out_.cursor() || text_.at(begin - 1) != kRecordSeparator) return Typesetter::approach(change);
      out_.keep_to(begin - 1);
      return out_.skip_to(begin);
    }
    if (removals_ && removals_->next == begin) return out_.carry_to(begin);
    removals_.emplace();
    const std::uint64_t comma = next_json_token(text_, std::max(change.site.gap_begin, out_.cursor()));
    if (comma == begin) return Typesetter::approach(change);
    out_.keep_to(comma);
    removals_->comma = out_.tail().size();
    out_.carry_to(begin);
  }

  Spacing spacing_at(const Change& change) override {
    const bool is_member = change.site.kind == Kind::key;
    const std::uint64_t key_end = is_member ? end_of_json_key(text_, change.site.begin) : 0;
    const std::uint64_t colon = is_member ? next_json_token(text_, key_end) : 0;
    const std::uint64_t value =
        is_member ? next_json_token(text_, colon + 1) : std::max(change.site.begin, change.value);
    const bool has_children =
        text::is_one_of(text_.at(value), "{[") && !text::is_one_of(text_.at(next_json_token(text_, value + 1)), "}]");
    const std::string first_break = has_children ? line_break_at(skip_rest_of_line(value + 1)) : "";
    Spacing spacing{change.target == Change::Target::record ? first_break : line_start()};
    spacing.spreads = has_children ? !first_break.empty() && !spacing.line_start.empty()
                                   : text::is_one_of(last_of(spacing.line_start), kBlanks);
    const bool follows_blank = change.target != Change::Target::record && start_of_blanks() < out_.tail().size();
    const bool follows_comma =
        change.target != Change::Target::record && out_.output_before(start_of_blanks())[1] == ',';
    const bool is_spaced = is_member ? value > colon + 1 : follows_blank || has_spaced_colons(change.site.end);
    spacing.has_space_after_comma = follows_comma ? follows_blank : is_spaced;
    spacing.colon = colon > key_end ? " :" : ":";
    if (is_member ? is_spaced : spacing.has_space_after_comma) spacing.colon += ' ';
    return spacing;
  }

  std::string filling(Change& fill, std::span<const std::string> texts, const Spacing& spacing,
                      std::string_view /*name*/) override {
    return filling_between(fill.range, texts, spacing);
  }

  // A child is removed with the comma after it. The last child has none, so the comma before its row of removals goes.
  void remove(const Change& change) override {
    out_.skip_to(change.site.end);
    if (change.target == Change::Target::record) return close_up();
    const std::uint64_t next = next_json_token(text_, change.site.end);
    if (text_.at(next) != ',') {
      if (removals_->comma) out_.tail().erase(*removals_->comma, 1);
      removals_.reset();
      return is_at_line_start() ? close_up() : strip_blanks();
    }
    if (text_.skip(kWhiteSpace, change.site.end) < next) out_.carry_to(next);
    out_.skip_to(next + 1);
    removals_->next = next_json_token(text_, next + 1);
    close_up();
  }

  // New siblings on lines of their own go below a comment that ends the line of the old sibling.
  void insert_after(const Site& site, std::string_view siblings, const Spacing& spacing) override {
    const std::uint64_t next = skip_rest_of_line(site.end);
    const bool has_comma = text_.at(next) == ',';
    const std::uint64_t line_end = has_comma ? skip_rest_of_line(next + 1) : next;
    out_.keep_to(site.end);
    const bool has_later_comma = !has_comma && text_.at(next_json_token(text_, next)) == ',';
    if (spacing.line_start.empty() || line_break_at(line_end).empty() || has_later_comma)
      return write(separator(spacing).append(siblings));
    if (!has_comma) write(",");
    out_.keep_to(line_end);
    out_.tail().append(spacing.line_start).append(siblings);
    if (!has_comma) return;
    removals_ = {next_json_token(text_, line_end), out_.tail().size()};
    write(",");
  }

  std::string laid_out(std::string_view text, const Spacing& spacing) override {
    std::string out;
    std::size_t depth = 0;
    const auto start_line = [&] {
      if (spacing.spreads) out += spacing.line_start;
      for (std::size_t level = 0; spacing.spreads && level < depth; ++level) out += unit(spacing);
    };
    for (std::size_t size = 1; !text.empty(); text.remove_prefix(std::exchange(size, 1))) {
      const char c = text[0];
      if (c == kVerbatimBegin) {
        size = size_of_verbatim(text);
        out += text.substr(1, size - 2);
      } else if (c == '"' || text.starts_with("{}") || text.starts_with("[]")) {
        size = c == '"' ? text::size_of_json_string(text) : 2;
        out += text.substr(0, size);
      } else if (c == '}' || c == ']') {
        --depth;
        start_line();
        out += c;
      } else if (c == '{' || c == '[' || c == ',') {
        depth += c == ',' ? 0 : 1;
        out.append(1, c).append(c == ',' && !spacing.spreads && spacing.has_space_after_comma ? " " : "");
        start_line();
      } else {
        out += c == ':' ? std::string_view(spacing.colon) : text.substr(0, 1);
      }
    }
    return out;
  }

  std::string separator(const Spacing& spacing) const override {
    return "," + (spacing.line_start.empty() && spacing.has_space_after_comma ? " " : spacing.line_start);
  }

 private:
  static char last_of(std::string_view text) { return text.empty() ? '\0' : text.back(); }

  // Records may follow each other without a space.
  std::string_view buffer_between(std::string_view before, std::string_view after) const override {
    const auto is_in_word = [](char c) { return text::is_letter(c) || text::is_digit(c) || text::is_one_of(c, "+-."); };
    return is_in_word(before[1]) && is_in_word(after[0]) ? " " : "";
  }

  // Gives the offset past all blanks, and past the comments that end on this line.
  std::uint64_t skip_rest_of_line(std::uint64_t offset) {
    for (;;) {
      offset = text_.skip(kBlanks, offset);
      const std::uint64_t end = skip_json_comment(text_, offset);
      if (end == offset || text_.copy({offset, end}).find_first_of("\r\n") != std::string::npos) return offset;
      offset = end;
    }
  }

  // Removes the line that a removal has left empty, or else the blanks on one side of the removal.
  void close_up() {
    if (remove_empty_line()) return;
    const std::uint64_t next = text_.skip(kBlanks, out_.cursor());
    if (line_break_at(next).empty() && !text_.from(next).empty()) return out_.skip_to(next);
    strip_blanks();
  }

  // The first colon of the file decides for all new members.
  bool has_spaced_colons(std::uint64_t read_until) {
    const std::string_view head = head_before(read_until);
    if (head.size() > searched_for_colon_ + 2)
      searched_for_colon_ = std::min(head.find("\":", searched_for_colon_), head.size() - 2);
    return head.substr(std::min(searched_for_colon_, head.size())).starts_with("\": ");
  }

  std::optional<Removals> removals_;
  std::size_t searched_for_colon_ = 0;
};

}  // namespace

std::unique_ptr<Typesetter> make_json_typesetter(TextView& text, Rewriter& out, const std::string& head) {
  return std::make_unique<JsonTypesetter>(text, out, head);
}

}  // namespace barq::engine
