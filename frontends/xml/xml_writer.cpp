#include "frontends/xml/xml_writer.hpp"

#include <algorithm>
#include <vector>

namespace barq::front {
namespace {

using engine::Kind;
using engine::Namespace;
using engine::Node;
using engine::Tree;

void append_escaped(std::string& out, std::string_view text, bool in_attribute) {
  std::size_t copied = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool is_c1 = byte == 0xC2 && at + 1 < text.size() && (text[at + 1] & 0xE0) == 0x80;
    const bool is_markup = byte == '<' || byte == '>' || byte == '&' || (byte == '"' && in_attribute);
    if (!is_markup && !is_c1 && byte >= 0x20 && byte != 0x7F) continue;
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

class MarkupWriter {
 public:
  MarkupWriter(std::string& out, const Tree& tree) : out_(out), tree_(tree) {}

  void write(Node element) {
    for (Node at = element, end = tree_.after(element); at < end;) {
      if (tree_.kind(at) == Kind::bar) {
        out_ += "</";
        append_name(tree_.after(at++) + 1);
        out_ += '>';
        close();
        continue;
      }
      // Trimming must not run the words of mixed content together.
      if (!open_.empty() && open_.back().is_mixed && at != open_.back().first_child && tree_.is_spaced(at)) out_ += ' ';
      if (tree_.kind(at) == Kind::element) {
        at = write_start_tag(at);
      } else {
        append_escaped(out_, tree_.text(at), false);
        at = tree_.after(at);
      }
    }
  }

 private:
  struct Open {
    std::size_t declarations;
    Node first_child;
    bool is_mixed;
  };

  void append_name(Node node) {
    const Namespace* name_space = tree_.name_space(node);
    if (name_space != nullptr && !name_space->prefix.empty()) out_.append(name_space->prefix) += ':';
    out_ += tree_.text(node);
  }

  void append_value(std::string_view value) {
    out_ += "=\"";
    append_escaped(out_, value, true);
    out_ += '"';
  }

  void declare(const Namespace* name_space) {
    const Namespace wanted = name_space != nullptr ? *name_space : Namespace{};
    if (!wanted.declared || wanted.prefix == "xml") return;
    const auto known = std::ranges::find(declared_.rbegin(), declared_.rend(), wanted.prefix, &Namespace::prefix);
    if (wanted.uri == (known == declared_.rend() ? std::string_view() : known->uri)) return;
    declared_.push_back(wanted);
    out_.append(wanted.prefix.empty() ? " xmlns" : " xmlns:").append(wanted.prefix);
    append_value(wanted.uri);
  }

  // Returns where writing goes on.
  Node write_start_tag(Node element) {
    const auto [members, items] = children_of(tree_, element);
    open_.push_back({declared_.size(), items.first, false});
    out_ += '<';
    append_name(element);
    declare(tree_.name_space(element));
    for (Node key = members.first; key < members.end; key = tree_.after(key)) {
      if (tree_.name_space(key) != nullptr) declare(tree_.name_space(key));
      out_ += ' ';
      append_name(key);
      append_value(tree_.text(key + 1));
    }
    if (items.first == items.end) {
      out_ += "/>";
      close();
      return tree_.after(element);
    }
    for (Node child = items.first; child < items.end; child = tree_.after(child)) {
      open_.back().is_mixed |= tree_.kind(child) == Kind::string;
    }
    out_ += '>';
    return items.first;
  }

  void close() {
    declared_.resize(open_.back().declarations);
    open_.pop_back();
  }

  std::string& out_;
  const Tree& tree_;
  std::vector<Open> open_;
  std::vector<Namespace> declared_;
};

}  // namespace

void append_markup(std::string& out, const Tree& tree, Node element) { MarkupWriter(out, tree).write(element); }

}  // namespace barq::front
