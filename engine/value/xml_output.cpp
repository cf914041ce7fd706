// Values as XML. One MarkupWriter is shown the built elements and the views in them, so it lays out and declares all.
#include <algorithm>

#include "engine/formats/xml/xml_writer.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"
#include "engine/value/writers.hpp"

namespace barq::engine {
namespace {

using Setting = SourceSpelling::Setting;

void require_xml_characters(std::string_view text) {
  if (!text::has_any(text, [](text::ByteVector c) { return (c < ' ') | (c >= 0x7F); })) return;
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at < end;) {
    const std::string_view rest(at, end);
    if (!text::is_xml_character(text::read_any_bytes(at, end)))
      throw ValueError{"XML has no way to write the first character of " + text::quoted_text(rest)};
  }
}

// The reader lets control characters pass, and the writer gives them references that XML does not allow either.
void require_xml_references(std::string_view markup) {
  for (std::size_t at = 0; (at = markup.find("&#", at)) != std::string_view::npos; ++at) {
    const char* reference = markup.data() + at;
    if (text::read_xml_reference(reference, markup.data() + markup.size()) == text::kNoCodePoint)
      throw ValueError{"XML has no way to write a control character of this element"};
  }
}

// Calls `enter` with each element that is built, `leave` at its end, and `visit` with all the other content.
template <class Enter, class Visit, class Leave>
void walk_content(const Value& root, const Enter& enter, const Visit& visit, const Leave& leave) {
  const auto is_built_element = [](const Value& value) { return value.is_built() && value.kind() == Kind::element; };
  if (!is_built_element(root)) return visit(root);
  using Cursor = std::pair<const Value*, std::size_t>;
  std::vector<Cursor> around;
  Cursor cursor{&root, 0};
  enter(root);
  for (;;) {
    const std::span<const Value> content = cursor.first->built_items();
    if (cursor.second == content.size()) {
      leave(*cursor.first);
      if (around.empty()) return;
      cursor = around.back();
      around.pop_back();
    } else if (const Value& child = content[cursor.second++]; is_built_element(child)) {
      enter(child);
      around.push_back(std::exchange(cursor, {&child, 0}));
    } else {
      visit(child);
    }
  }
}

class ContentWriter {
 public:
  ContentWriter(std::string& out, bool is_pretty, SourceSpelling* source)
      : out_(out), markup_(is_pretty), is_pretty_(is_pretty), source_(source) {}

  void write(const Value& content) {
    walk_content(
        content, [&](const Value& element) { start_element(element); }, [&](const Value& leaf) { write_leaf(leaf); },
        [&](const Value& element) { markup_.end_element(out_, element.text()); });
  }

  void write_text(const Value& value, Setting setting) {
    if (value.kind() == Kind::string && value.is_built() && !value.built_items().empty()) {
      for (const Value& piece : value.built_items()) write_text(piece, setting);
    } else if (!is_copied_from_source(value, setting)) {
      std::string room;
      if (value.kind() != Kind::string) append_text(room, value);
      const std::string_view text = value.kind() == Kind::string ? value.text() : room;
      require_xml_characters(text);
      append_xml_text(out_, text, setting == Setting::attribute, is_pretty_ && setting == Setting::content);
    }
  }

 private:
  bool is_copied_from_source(const Value& value, Setting setting) {
    return source_ != nullptr && value.is_view() && source_->append_spelling(out_, value, setting, markup_.declared());
  }

  void start_element(const Value& element) {
    const auto is_text = [](const Value& child) { return child.kind() != Kind::element; };
    markup_.start_element(out_, element.text(), std::ranges::any_of(element.built_items(), is_text));
    for (const auto& [name, value] : element.built_members()) {
      ((out_ += ' ').append(name.text()) += '=') += '"';
      write_text(value, Setting::attribute);
      out_ += '"';
      if (value.kind() == Kind::string) markup_.note_attribute(name.text(), value.text());
    }
  }

  void write_leaf(const Value& value) {
    // A source is never laid out anew, so starting its child twice adds nothing.
    if (value.kind() != Kind::element || source_ != nullptr) markup_.start_child(out_, false);
    if (value.kind() != Kind::element) return write_text(value, Setting::content);
    if (is_copied_from_source(value, Setting::content)) return;
    const std::size_t start = out_.size();
    markup_.add_element(out_, value.tree(), value.node());
    require_xml_references(std::string_view(out_).substr(start));
  }

  std::string& out_;
  MarkupWriter markup_;
  bool is_pretty_;
  SourceSpelling* source_;
};

}  // namespace

void append_markup(std::string& out, const Value& element, Layout layout) {
  assert(element.kind() == Kind::element);
  if (element.is_view()) return append_element(out, element.tree(), element.node(), layout);
  if (!layout.is_text_only) return ContentWriter(out, layout.is_pretty, nullptr).write(element);
  const auto pass_over = [](const Value& /*element*/) {};
  walk_content(
      element, pass_over, [&](const Value& leaf) { append_text(out, leaf); }, pass_over);
}

void append_content(std::string& out, const Value& value, SourceSpelling* source) {
  ContentWriter(out, false, source).write(value);
}

void append_attribute_text(std::string& out, const Value& value, SourceSpelling* source) {
  ContentWriter(out, false, source).write_text(value, Setting::attribute);
}

}  // namespace barq::engine
