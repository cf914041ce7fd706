#include "query/paths/xpath_input.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;

void XPathInput::write(const engine::Tree& tree, std::span<const engine::Aside> asides, Node value,
                       const Options& options) {
  tree_ = &tree;
  options_ = options;
  markup_.clear();
  origins_.clear();
  open_.assign(1, {engine::kNoNode});
  if (tree.kind(value) == Kind::string) {
    origins_.push_back({0, value});
    write_escaped(tree.text(value));
  }
  auto aside =
      options.has_prolog ? asides.begin() : std::ranges::upper_bound(asides, value, {}, &engine::Aside::before);
  for (Node at = value; tree.kind(value) == Kind::element && at < tree.after(value);) {
    for (; aside != asides.end() && aside->before == at; ++aside) write_aside(*aside);
    if (tree.kind(at) == Kind::element) {
      at = write_start_tag(at);
    } else if (tree.kind(at) == Kind::string) {
      at = tree.after(at);  // The text has been written from the asides already.
    } else {
      markup_ += "</";
      write_name(open_.back().node);
      markup_ += '>';
      open_.pop_back();
      ++at;
    }
  }
  markup_ += '\0';
}

std::size_t XPathInput::origin_of(const char* text) const {
  const auto offset = static_cast<std::size_t>(text - markup_.data());
  assert(offset < markup_.size());
  return static_cast<std::size_t>(std::ranges::upper_bound(origins_, offset, {}, &Origin::offset) - origins_.begin()) -
         1;
}

// Gives the position at which the element's content starts.
Node XPathInput::write_start_tag(Node element) {
  origins_.push_back({markup_.size(), element});
  open_.push_back({element});
  markup_ += '<';
  write_name(element);
  if (options_.declares_namespaces) declare(tree_->name_space(element));
  Node key = element + 1;
  for (; tree_->kind(key) == Kind::key; key = tree_->after(key)) {
    if (options_.declares_namespaces && tree_->name_space(key) != nullptr) declare(tree_->name_space(key));
    origins_.push_back({markup_.size(), key + 1});
    markup_ += ' ';
    write_name(key);
    markup_ += "=\"";
    write_escaped(tree_->text(key + 1));
    markup_ += '"';
  }
  markup_ += '>';
  return key;
}

void XPathInput::write_aside(const engine::Aside& aside) {
  OpenElement& parent = open_.back();
  origins_.push_back({markup_.size(), parent.node, ++parent.asides[static_cast<std::size_t>(aside.type)], &aside});
  if (aside.type == engine::Aside::Type::text) return write_escaped(aside.text);
  const bool is_comment = aside.type == engine::Aside::Type::comment;
  markup_ += is_comment ? "<!--" : "<?";
  write_plain(aside.text);
  markup_ += is_comment ? "-->" : "?>";
}

void XPathInput::write_name(Node node) {
  if (const engine::Namespace* name_space = tree_->name_space(node);
      name_space != nullptr && !name_space->prefix.empty()) {
    write_plain(name_space->prefix);
    markup_ += ':';
  }
  write_plain(tree_->text(node));
}

// Each name has its own declaration. pugixml does not mind one that is repeated.
void XPathInput::declare(const engine::Namespace* name_space) {
  const engine::Namespace own = name_space != nullptr ? *name_space : engine::Namespace{};
  markup_ += own.prefix.empty() ? " xmlns" : " xmlns:";
  write_plain(own.prefix);
  markup_ += "=\"";
  write_escaped(own.declared ? own.uri : "");
  markup_ += '"';
}

void XPathInput::write_escaped(std::string_view text) {
  const char* const end = text.data() + text.size();
  for (const char* at = text.data();; ++at) {
    const char* const stop = std::find_if(at, end, [](char c) { return c == '<' || c == '&' || c == '"'; });
    write_plain({at, stop});
    if (stop == end) return;
    markup_ += *stop == '<' ? "&lt;" : *stop == '&' ? "&amp;" : "&quot;";
    at = stop;
  }
}

void XPathInput::write_plain(std::string_view text) {
  if (options_.code != nullptr) return options_.code->append(markup_, text);
  markup_ += text;
}

}  // namespace barq::query
