// Indexes of a tree in memory, from chapter 4 of "(Nonlinear) Tree Pattern Indexing and Backward Matching"
// (Trávníček). They work on the ranked prefix notation and find rigid parts.
#pragma once

#include <memory>
#include <vector>

#include "engine/match/rigid.hpp"
#include "engine/papers/string_index.hpp"

namespace barq::engine {

inline std::uint32_t ranked_letter(Symbol symbol, std::size_t arity) {
  return symbol + static_cast<std::uint32_t>(arity) * 0x9E3779B0;
}

// One entry for each node, in document order.
struct PrefixString {
  std::vector<std::uint32_t> letters;
  std::vector<Node> jumps;
  std::vector<std::uint32_t> repeats;
  std::vector<Node> nodes;  // The position in the view that it was made from.

  template <Navigable View>
  PrefixString(const View& view, Node end) {
    Repeats<View> classes;
    classes.start(view);
    for (Node node = 0; node < end; ++node) {
      const Kind kind = view.kind(node);
      if (kind == Kind::bar) continue;
      const bool has_text = kind != Kind::number && kind != Kind::object && kind != Kind::array;
      const std::size_t arity = count_siblings(view, {node + 1, view.children_end(node)}, ~std::size_t{0});
      letters.push_back(ranked_letter(has_text ? make_symbol(kind, view.text(node)) : plain_symbol(kind), arity));
      jumps.push_back(static_cast<Node>(nodes.size()) + view.size(node));
      repeats.push_back(classes.id(node));
      nodes.push_back(node);
    }
  }
};

// A rigid part in the same notation.
struct PrefixPattern {
  static constexpr std::uint32_t kLabel = ~std::uint32_t{0};
  static constexpr std::uint32_t kWildcard = kLabel - 1;

  explicit PrefixPattern(const RigidPart& part);

  std::vector<std::uint32_t> letters;
  // kLabel, kWildcard, or the number of a repeated variable, counted in the order of first occurrence.
  std::vector<std::uint32_t> roles;
  std::uint32_t variables = 0;
};

class TreeIndex {
 public:
  virtual ~TreeIndex() = default;
  // Appends, in order, the nodes at which the letters and repeats fit. The labels' text is still to be confirmed.
  virtual void find(const PrefixPattern& pattern, std::vector<Node>& nodes) = 0;
};

enum class IndexKind : std::uint8_t { suffix_array, suffix_automaton, position_heap, pushdown };

std::unique_ptr<TreeIndex> make_tree_index(PrefixString tree, IndexKind kind);
std::unique_ptr<TreeIndex> make_pushdown_index(PrefixString tree, std::size_t budget = std::size_t{16} << 20);

}  // namespace barq::engine
