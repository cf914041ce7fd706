#include "engine/formats/xml/xml_writer.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/text/byte_vector.hpp"
#include "engine/text/json_indenter.hpp"

namespace barq::engine {
namespace {

void append_name(std::string& out, const Tree& tree, Node node) {
  const Namespace* name_space = tree.name_space(node);
  if (name_space != nullptr && !name_space->prefix.empty()) out.append(name_space->prefix) += ':';
  out += tree.text(node);
}

void append_attribute_value(std::string& out, std::string_view value) {
  out += "=\"";
  append_xml_text(out, value, true, false);
  out += '"';
}

bool has_text_child(const Tree& tree, Siblings items) {
  for (Node child = items.first; child < items.end; child = tree.after(child)) {
    if (tree.kind(child) == Kind::string) return true;
  }
  return false;
}

// Shows a writer the tags and texts of a subtree, in order.
template <class Writer>
void walk(Writer& writer, std::string& out, const Tree& tree, Node first, Node end) {
  for (Node at = first; at < end;) {
    if (tree.kind(at) == Kind::bar) {
      const Node element = tree.after(at++) + 1;
      writer.end_element(out, tree, element, tree.ends_spaced(element));
    } else if (tree.kind(at) == Kind::element) {
      const Siblings items = children_of(tree, at).items;
      writer.start_element(out, tree, at, has_text_child(tree, items), tree.is_spaced(at));
      at = items.first;
    } else {
      writer.add_text(out, tree.text(at), tree.is_spaced(at));
      at = tree.after(at);
    }
  }
}

class TextWriter {
 public:
  void start_element(std::string& /*out*/, const Tree& /*tree*/, Node /*element*/, bool /*has_text*/, bool is_spaced) {
    follows_space_ = follows_space_ || is_spaced;
  }

  void add_text(std::string& out, std::string_view text, bool is_spaced) {
    if (has_started_ && (follows_space_ || is_spaced)) out += ' ';
    out += text;
    has_started_ = true;
    follows_space_ = false;
  }

  void end_element(std::string& /*out*/, const Tree& /*tree*/, Node /*element*/, bool is_spaced) {
    follows_space_ = follows_space_ || is_spaced;
  }

 private:
  bool has_started_ = false;
  bool follows_space_ = false;
};

template <class Writer>
class XmlPartWriter final : public PartWriter {
 public:
  explicit XmlPartWriter(Writer writer) : writer_(std::move(writer)) {}

  void open(std::string& out, const Tree& header, bool has_text, bool is_spaced) override {
    writer_.start_element(out, header, 0, has_text, is_spaced);
  }
  void add(std::string& out, const Tree& children) override { walk(writer_, out, children, 0, children.length()); }
  void close(std::string& out, const Tree& header, bool is_spaced) override {
    writer_.end_element(out, header, 0, is_spaced);
  }

 private:
  Writer writer_;
};

}  // namespace

MarkupWriter::MarkupWriter(bool is_pretty, const Declarations& around) : is_pretty_(is_pretty) {
  for (const auto& [prefix, uri] : around) declared_.push_back({prefix, uri});
}

void MarkupWriter::add_element(std::string& out, const Tree& tree, Node element) {
  walk(*this, out, tree, element, tree.after(element));
}

void MarkupWriter::open(std::string& out, bool has_text, bool spaces_children) {
  // Indenting anywhere inside mixed content would add to its text.
  open_.push_back(
      {declared_.size(), spaces_children, !has_text && (open_.empty() ? is_pretty_ : open_.back().indents)});
  out += '<';
}

void MarkupWriter::start_element(std::string& out, const Tree& tree, Node element, bool has_text, bool is_spaced) {
  start_child(out, is_spaced);
  open(out, has_text, has_text);
  append_name(out, tree, element);
  declare(out, tree.name_space(element));
  for (Node key = element + 1; tree.kind(key) == Kind::key; key = tree.after(key)) {
    if (tree.name_space(key) != nullptr) declare(out, tree.name_space(key));
    out += ' ';
    append_name(out, tree, key);
    append_attribute_value(out, tree.text(key + 1));
    if (is_pretty_ && tree.name_space(key) != nullptr) note_attribute(written_name(tree, key), tree.text(key + 1));
  }
}

void MarkupWriter::start_element(std::string& out, std::string_view name, bool has_text) {
  start_child(out, false);
  open(out, has_text, false);
  out += name;
}

void MarkupWriter::note_attribute(std::string_view name, std::string_view value) {
  if (name == "xml:space" && value == "preserve") open_.back().indents = false;
  if (const auto prefix = declared_prefix(name)) declared_.push_back({*prefix, value});
}

void MarkupWriter::start_child(std::string& out, bool is_spaced) {
  if (open_.empty()) return;
  Open& parent = open_.back();
  if (!std::exchange(parent.has_children, true)) {
    out += '>';
  } else if (parent.spaces_children && is_spaced) {
    out += ' ';
  }
  if (parent.indents) text::append_indented_line(out, open_.size());
}

void MarkupWriter::add_text(std::string& out, std::string_view text, bool is_spaced) {
  start_child(out, is_spaced);
  append_xml_text(out, text, false, is_pretty_);
}

bool MarkupWriter::close(std::string& out) {
  const Open closed = open_.back();
  open_.pop_back();
  declared_.resize(closed.declarations);
  if (closed.has_children && closed.indents) text::append_indented_line(out, open_.size());
  out += closed.has_children ? "</" : "/";
  return closed.has_children;
}

void MarkupWriter::end_element(std::string& out, const Tree& tree, Node element, bool /*is_spaced*/) {
  if (close(out)) append_name(out, tree, element);
  out += '>';
}

void MarkupWriter::end_element(std::string& out, std::string_view name) {
  if (close(out)) out += name;
  out += '>';
}

void MarkupWriter::declare(std::string& out, const Namespace* name_space) {
  const Namespace wanted = name_space != nullptr ? *name_space : Namespace{};
  if (!wanted.declared || wanted.prefix == "xml") return;
  const auto known = std::ranges::find(declared_.rbegin(), declared_.rend(), wanted.prefix, &Namespace::prefix);
  if (wanted.uri == (known == declared_.rend() ? std::string_view() : known->uri)) return;
  declared_.push_back(wanted);
  out.append(wanted.prefix.empty() ? " xmlns" : " xmlns:").append(wanted.prefix);
  append_attribute_value(out, wanted.uri);
}

Declarations MarkupWriter::declared() const {
  Declarations all;
  for (const Namespace& name_space : declared_) all[std::string(name_space.prefix)] = name_space.uri;
  return all;
}

void append_element(std::string& out, const Tree& tree, Node element, Layout layout, const Declarations& around) {
  const auto write_with = [&](auto writer) { walk(writer, out, tree, element, tree.after(element)); };
  layout.is_text_only ? write_with(TextWriter()) : write_with(MarkupWriter(layout.is_pretty, around));
}

void append_xml_text(std::string& out, std::string_view text, bool in_attribute, bool keeps_lines) {
  const auto may_need_escape = [](text::ByteVector c) {
    return (c < ' ') | (c >= 0x7F) | (c == '<') | (c == '>') | (c == '&') | (c == '"');
  };
  std::size_t copied = 0;
  for (std::size_t at = text::has_any(text, may_need_escape) ? 0 : text.size(); at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool is_c1 = byte == 0xC2 && at + 1 < text.size() && (text[at + 1] & 0xE0) == 0x80;
    const bool is_markup = byte == '<' || byte == '>' || byte == '&' || (byte == '"' && in_attribute);
    if (!is_markup && !is_c1 && byte >= 0x20 && byte != 0x7F) continue;
    if (keeps_lines && (byte == '\n' || byte == '\t')) continue;
    out.append(text, copied, at - copied);
    if (is_markup) {
      out += byte == '<' ? "&lt;" : byte == '>' ? "&gt;" : byte == '&' ? "&amp;" : "&quot;";
    } else {
      if (is_c1) ++at;
      out += "&#" + std::to_string(static_cast<unsigned char>(text[at])) + ";";
    }
    copied = at + 1;
  }
  out.append(text, copied);
}

std::unique_ptr<PartWriter> make_xml_part_writer(Layout layout) {
  if (layout.is_text_only) return std::make_unique<XmlPartWriter<TextWriter>>(TextWriter());
  return std::make_unique<XmlPartWriter<MarkupWriter>>(MarkupWriter(layout.is_pretty));
}

}  // namespace barq::engine
