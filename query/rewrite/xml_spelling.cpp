#include "query/rewrite/xml_spelling.hpp"

#include <set>

#include "engine/formats/change.hpp"
#include "engine/formats/xml/xml_tokens.hpp"
#include "engine/formats/xml/xml_writer.hpp"
#include "engine/text/utf8.hpp"
#include "engine/value/value.hpp"

namespace barq::query {

using engine::Declarations;
using engine::Kind;
using engine::Node;

namespace {

std::set<std::string_view> prefixes_used(const engine::Tree& tree, Node element) {
  std::set<std::string_view> prefixes;
  for (Node node = element; node < tree.after(element); ++node) {
    if (tree.kind(node) != Kind::element && tree.kind(node) != Kind::key) continue;
    if (tree.name_space(node) != nullptr) {
      prefixes.insert(tree.name_space(node)->prefix);
    } else if (tree.kind(node) == Kind::element) {
      prefixes.insert("");
    }
  }
  return prefixes;
}

std::string_view uri_in(const Declarations& scope, std::string_view prefix) {
  const auto found = scope.find(prefix);
  return found == scope.end() ? std::string_view() : found->second;
}

}  // namespace

void add_declarations(std::string& markup, const Declarations& declarations) {
  std::string attributes;
  for (const auto& [prefix, uri] : declarations)
    attributes.append(prefix.empty() ? " xmlns" : " xmlns:").append(prefix).append("=\"").append(uri) += '"';
  markup.insert(markup.find_first_of(" \t\r\n/>"), attributes);
}

std::string moved_element(const SourceTree& source, XmlScopes& scopes, Node element, const Declarations& scope) {
  std::string markup;
  const TextRange range = source.range(element);
  if (range.is_empty()) {
    engine::append_element(markup, source.tree, element, {}, scope);
    return markup;
  }
  markup = source.text.copy(range);
  const Declarations& inherited = scopes.around(element);
  if (inherited == scope) return markup;
  const Declarations own = declarations_at(source.text, range.begin);
  Declarations needed;
  for (const std::string_view prefix : prefixes_used(source.tree, element)) {
    const std::string_view uri = uri_in(inherited, prefix);
    if (!own.contains(prefix) && uri != uri_in(scope, prefix) && (prefix.empty() || !uri.empty()))
      needed.emplace(prefix, uri);
  }
  add_declarations(markup, needed);
  return markup;
}

std::optional<std::string> moved_text(const SourceTree& source, Node text, bool to_attribute) {
  const TextRange range = source.range(text);
  if (range.is_empty()) return std::nullopt;
  const bool from_attribute = text > 0 && source.tree.kind(text - 1) == Kind::key;
  const Site site = from_attribute ? Site{Kind::string, 0, range.begin + 1, range.end - 1}
                                   : with_whole_cdata(source.text, source.site(text));
  std::string spelt = source.text.copy({site.begin, site.end});
  if (from_attribute != to_attribute &&
      (spelt.find_first_of("<>\t\r\n") != std::string::npos || engine::has_entity_reference(spelt)))
    return std::nullopt;
  // Text that starts with ] or > could complete a ]]> with the text before it.
  if (!to_attribute && spelt.find_first_of("]>") == 0) return std::nullopt;
  return spelt;
}

void require_encodable_name(std::string_view name, engine::CharacterSet& character_set) {
  if (character_set.find_lacking(name) != std::string_view::npos)
    throw engine::ValueError{"a new name has a character that " + character_set.encoding() + " lacks"};
}

// Outside what is verbatim, each value is in double quotes and each < starts a tag.
std::string encodable_markup(std::string_view markup, engine::CharacterSet& character_set) {
  if (character_set.find_lacking(markup) == std::string_view::npos) return std::string(markup);
  std::string out;
  bool is_in_tag = false;
  bool is_in_value = false;
  const char* const end = markup.data() + markup.size();
  for (const char* at = markup.data(); at < end;) {
    const char* const start = at;
    const char32_t code = text::read_any_bytes(at, end);
    if (*start == engine::kVerbatimBegin) at = start + engine::size_of_verbatim({start, end});
    if (code == '"' && is_in_tag) is_in_value = !is_in_value;
    if ((code == '<' || code == '>') && !is_in_value) is_in_tag = code == '<';
    if (*start == engine::kVerbatimBegin || (is_in_tag && !is_in_value))
      require_encodable_name({start, at}, character_set);
    const bool is_lacking = character_set.find_lacking({start, at}) != std::string_view::npos;
    out += is_lacking ? "&#" + std::to_string(code) + ";" : std::string(start, at);
  }
  return out;
}

}  // namespace barq::query
