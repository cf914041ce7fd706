#include "engine/formats/xml/xml_typesetter.hpp"

#include "engine/formats/xml/markup.hpp"
#include "engine/formats/xml/xml_tokens.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

// A part of the text of a change.
struct MarkupPart {
  enum class Type : std::uint8_t { start_tag, end_tag, element, text };

  Type type;
  std::string_view text;
  bool has_text = false;  // The part is a start tag whose element has text as a child.
};

std::vector<MarkupPart> split_markup(std::string_view markup) {
  using Type = MarkupPart::Type;
  std::vector<MarkupPart> parts;
  std::vector<std::size_t> open;
  for (std::string_view part; !markup.empty(); markup.remove_prefix(part.size())) {
    Type type = Type::text;
    if (markup[0] == kVerbatimBegin) {
      part = markup.substr(0, size_of_verbatim(markup));
      if (starts_with_element(part)) type = Type::element;
    } else if (markup[0] == '<') {
      part = {markup.data(), skip_tag(markup.data(), markup.data() + markup.size())};
      type = part[1] == '/' ? Type::end_tag : part.ends_with("/>") ? Type::element : Type::start_tag;
    } else {
      part = markup.substr(0, std::min(markup.find('<'), markup.find(kVerbatimBegin)));
    }
    if (type == Type::text && !open.empty()) parts[open.back()].has_text = true;
    if (type == Type::end_tag) open.pop_back();
    if (type == Type::start_tag) open.push_back(parts.size());
    parts.push_back({type, part});
  }
  return parts;
}

class XmlTypesetter final : public Typesetter {
 public:
  // With `keeps_space`, white space is text, and none is added.
  XmlTypesetter(TextView& text, Rewriter& out, const std::string& head, bool keeps_space)
      : Typesetter(text, out, head), keeps_space_(keeps_space) {}

  Spacing spacing_at(const Change& change) override {
    if (change.target == Change::Target::plain || change.site.kind == Kind::string || keeps_space_) return {};
    const std::uint64_t begin = std::max(change.site.begin, change.value);
    const bool is_element = change.site.kind == Kind::element;
    const StartTag tag = is_element ? start_tag_at(text_, begin) : StartTag{.name = {}, .is_empty = true};
    const std::uint64_t content = text_.skip(kBlanks, tag.is_empty ? begin : tag.end);
    const std::string first_break = line_break_at(content);
    const bool is_on_one_line =
        !tag.is_empty && text_.at(content) == '<' && !text::is_one_of(text_.at(content + 1), "/!?");
    if (change.target == Change::Target::record) return {first_break, !first_break.empty()};
    Spacing spacing{line_start()};
    spacing.spreads = !spacing.line_start.empty() && !is_on_one_line &&
                      (!first_break.empty() || text::is_one_of(spacing.line_start.back(), kBlanks));
    return spacing;
  }

  std::string filling(Change& fill, std::span<const std::string> texts, const Spacing& spacing,
                      std::string_view name) override {
    const StartTag tag = start_tag_at(text_, fill.value);
    TextRange content = tag.is_empty ? TextRange{tag.end, tag.end} : fill.range;
    // Only an entity can have given the element content, if the range leaves some out.
    const bool is_laid_out =
        !keeps_space_ && content.begin == tag.end && std::ranges::all_of(texts, starts_with_element);
    if (!is_laid_out) content.begin = content.end;
    std::string text = is_laid_out ? filling_between(content, texts, spacing) : joined(texts, {});
    if (tag.is_empty) return ">" + text + "</" + (name.empty() ? text_.copy(tag.name) : std::string(name)) + ">";
    fill.range = content;
    return text;
  }

  void remove(const Change& change) override {
    out_.skip_to(change.site.end);
    if (change.target == Change::Target::plain || remove_empty_line()) return;
    if (!line_break_at(change.site.end).empty()) strip_blanks();
  }

  // New siblings on lines of their own go below a comment that ends the line of the old sibling.
  void insert_after(const Site& site, std::string_view siblings, const Spacing& spacing) override {
    const std::uint64_t next = text_.skip(kBlanks, site.end);
    const std::uint64_t comment_end = skip_xml_aside(text_, next);
    const bool has_comment =
        !spacing.line_start.empty() && comment_end > next && !line_break_at(text_.skip(kBlanks, comment_end)).empty();
    out_.keep_to(has_comment && is_before_tag(comment_end) ? comment_end : site.end);
    write(spacing.line_start + std::string(siblings));
  }

  std::string laid_out(std::string_view text, const Spacing& spacing) override {
    using Type = MarkupPart::Type;
    std::string out;
    std::vector<bool> indents;  // For each open element. Indenting anywhere inside mixed content would add to its text.
    const auto start_line = [&](std::size_t depth) {
      out += spacing.line_start;
      for (; depth > 0; --depth) out += unit(spacing);
    };
    for (const MarkupPart& part : split_markup(text)) {
      if (!indents.empty() && indents.back()) start_line(indents.size() - (part.type == Type::end_tag ? 1 : 0));
      if (part.type == Type::end_tag) indents.pop_back();
      if (part.type == Type::start_tag)
        indents.push_back(!part.has_text && (indents.empty() ? spacing.spreads : static_cast<bool>(indents.back())));
      out += part.text[0] == kVerbatimBegin ? part.text.substr(1, part.text.size() - 2) : part.text;
    }
    return out;
  }

  std::string separator(const Spacing& spacing) const override { return spacing.line_start; }

 private:
  bool is_before_tag(std::uint64_t offset) {
    offset = text_.skip(kWhiteSpace, offset);
    return text_.at(offset) == '<' && !text::is_one_of(text_.at(offset + 1), "!?");
  }

  // ]]> must not stand in text.
  std::string_view buffer_between(std::string_view before, std::string_view after) const override {
    return (before == "]]" && after.starts_with('>')) || (before[1] == ']' && after == "]>") ? "<!---->" : "";
  }

  bool keeps_space_;
};

}  // namespace

std::unique_ptr<Typesetter> make_xml_typesetter(TextView& text, Rewriter& out, const std::string& head,
                                                bool keeps_space) {
  return std::make_unique<XmlTypesetter>(text, out, head, keeps_space);
}

}  // namespace barq::engine
