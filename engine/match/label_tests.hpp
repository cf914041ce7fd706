// The two questions that a matcher asks about a node's label. A tree in memory answers them from its symbols and texts.
// A view that knows a better way, as an index does with the numbers of its dictionary, has members of the same names.
#pragma once

#include "engine/match/pattern.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

// Whether the node's text is that of a literal or the local part of a qualified name.
inline bool has_text(const Tree& tree, Node node, const Pattern& pattern) { return tree.text(node) == pattern.label(); }

template <Navigable View>
bool has_text(const View& view, Node node, const Pattern& pattern) {
  return view.has_text(node, pattern);
}

// A quick test of the node's own label, which never says no to a node that the pattern matches.
inline bool may_match(const Tree& tree, Node node, const Pattern& pattern) {
  return pattern.facts.symbol == kBar || pattern.facts.symbol == tree.symbol(node);
}

template <Navigable View>
bool may_match(const View& view, Node node, const Pattern& pattern) {
  return view.may_match(node, pattern);
}

}  // namespace barq::engine
