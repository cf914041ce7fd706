#include "query/rewrite/xml_scopes.hpp"

#include "engine/formats/xml/xml_reader.hpp"
#include "engine/formats/xml/xml_tokens.hpp"
#include "engine/formats/xml/xml_writer.hpp"

namespace barq::query {

using engine::Declarations;
using engine::Node;

void escape_quotes(std::string& spelt, char quote) {
  if (spelt.find(quote) == std::string::npos) return;
  std::string escaped;
  for (const char& c : spelt) escaped += c != quote ? std::string_view(&c, 1) : quote == '"' ? "&quot;" : "&apos;";
  spelt = std::move(escaped);
}

std::string spelt_uri(std::string_view uri) {
  std::string spelt;
  engine::append_xml_text(spelt, uri, true);
  return spelt;
}

Declarations declarations_at(TextView& text, std::uint64_t tag) {
  constexpr std::string_view kStart = "xmlns:";
  Declarations declared;
  for (const engine::StartTag::Attribute& attribute : start_tag_at(text, tag).attributes) {
    if (!text.has_at(attribute.name.begin, "xmlns")) continue;
    const std::string name = text.copy(attribute.name);
    if (name != "xmlns" && !name.starts_with(kStart)) continue;
    escape_quotes(declared[name.substr(std::min(name.size(), kStart.size()))] = text.copy(attribute.value), '"');
  }
  return declared;
}

void XmlScopes::start(const SourceTree& source) {
  source_ = &source;
  levels_.clear();
}

void XmlScopes::start_at_root() {
  Declarations inherited;
  if (source_->outer != nullptr && source_->outer->xml->namespaces) {
    for (const auto& [prefix, uri] : *source_->outer->xml->namespaces) inherited[prefix] = spelt_uri(uri);
  }
  levels_.push_back({0, std::make_shared<const Declarations>(std::move(inherited))});
}

void XmlScopes::descend() {
  Level level = levels_.back();
  const TextRange range = source_->range(level.child);
  if (source_->tree.kind(level.child) == engine::Kind::element && !range.is_empty()) {
    if (Declarations own = declarations_at(source_->text, range.begin); !own.empty()) {
      own.insert(level.declared->begin(), level.declared->end());
      level.declared = std::make_shared<const Declarations>(std::move(own));
    }
  }
  ++level.child;
  levels_.push_back(std::move(level));
}

// The node may also be the bar of an element without children.
const Declarations& XmlScopes::around(Node node) {
  const engine::Tree& tree = source_->tree;
  if (levels_.empty()) start_at_root();
  const auto is_inside = [&](Node parent) { return parent < node && node < tree.after(parent); };
  while (levels_.size() > 1 && !is_inside(levels_[levels_.size() - 2].child)) levels_.pop_back();
  for (;; descend()) {
    Node& child = levels_.back().child;
    while (child > node) child = tree.before(child);
    while (child < node && tree.after(child) <= node) child = tree.after(child);
    if (child == node) return *levels_.back().declared;
  }
}

}  // namespace barq::query
