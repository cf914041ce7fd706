#include "query/run/source_tree.hpp"

#include <algorithm>

namespace barq::query {

using engine::Kind;
using engine::Node;

const TextOrigin& SourceTree::origin_of(Node node) const {
  return *(std::ranges::upper_bound(origins, node, {}, &TextOrigin::node) - 1);
}

// The key of a streamed value counts as streamed too.
bool SourceTree::is_streamed(Node node, const TextOrigin& origin) const {
  return origin.end != 0 && (node == origin.node || (node == origin.node + 1 && tree.kind(origin.node) == Kind::key));
}

TextRange SourceTree::range(Node node) const {
  const TextOrigin& origin = origin_of(node);
  const engine::ByteRange own = tree.range(node);
  return {origin.base + own.begin, is_streamed(node, origin) ? origin.end : origin.base + own.end};
}

Site SourceTree::site(Node child) const {
  const TextOrigin& origin = origin_of(child);
  const TextRange own = range(child);
  if (child == origin.node) return {tree.kind(child), origin.gap_begin, own.begin, own.end};
  const bool is_first = tree.kind(child - 1) != Kind::bar;
  return {tree.kind(child), is_first ? range(child - 1).begin + 1 : range(tree.before(child)).end, own.begin, own.end};
}

std::optional<Site> SourceTree::last_child(Node container) const {
  if (const TextOrigin& origin = origin_of(container); is_streamed(container, origin)) return origin.last_child;
  if (tree.size(container) == 1) return std::nullopt;
  const Node last = tree.before(tree.children_end(container));
  if (tree.kind(last) == Kind::key && tree.kind(container) == Kind::element) return std::nullopt;
  return site(last);
}

}  // namespace barq::query
