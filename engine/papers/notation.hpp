// The ranked linear notations of "(Nonlinear) Tree Pattern Indexing and Backward Matching" (Trávníček).
#pragma once

#include <vector>

#include "engine/tree/tree.hpp"

namespace barq::engine {

enum class Notation : std::uint8_t { prefix_bar, prefix_ranked_bar, postfix_ranked_bar, prefix_ranked, postfix_ranked };

constexpr bool has_bars(Notation notation) { return notation <= Notation::postfix_ranked_bar; }
constexpr bool is_postfix(Notation notation) {
  return notation == Notation::postfix_ranked_bar || notation == Notation::postfix_ranked;
}

// A symbol in the low half and its node's number of children in the high half.
using RankedSymbol = std::uint64_t;
constexpr RankedSymbol ranked(Symbol symbol, std::uint64_t arity) { return arity << 32 | symbol; }

struct RankedString {
  std::vector<RankedSymbol> symbols;
  std::vector<Node> jumps;  // Past the subtree, away from this symbol: forward from its first, back from its last.
  std::vector<Node> nodes;  // The position of each symbol's node in the prefix-bar string.

  Linear<RankedSymbol> linear() const { return {symbols, jumps}; }

  // Rewrites a tree or pattern from prefix-bar notation into a ranked one.
  void assign(Linear<Symbol> source, Notation notation);

 private:
  struct Open {
    Node start;
    Node arity;
  };
  std::vector<Open> open_;
};

}  // namespace barq::engine
