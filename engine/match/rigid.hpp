// The papers' kind of pattern: labels, wildcards and variables in a fixed order.
#pragma once

#include <optional>
#include <vector>

#include "engine/match/requirement.hpp"
#include "engine/tree/repeats.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

// A part of a pattern in prefix-bar notation. A hole is kHole followed by kHoleBar.
struct RigidPart {
  std::vector<Symbol> symbols;
  std::vector<Node> jumps;
  std::vector<const Pattern*> origins;  // For each label and hole, the pattern that it stands for.
  std::size_t depth = 0;                // How far below the root of the whole pattern the part stands.
  bool is_whole = true;                 // Nothing was left out, so a confirmed occurrence is a match.

  Linear<Symbol> linear() const { return {symbols, jumps}; }

  // Checks at an occurrence of the symbols what symbols cannot show: labels' text and equal variables.
  bool confirm(const Tree& tree, Node node, Repeats<Tree>& repeats) const;
};

// Every largest rigid part that each match must contain at a known depth. What is not rigid inside becomes a hole.
std::vector<RigidPart> rigid_parts(const Requirement& required);

}  // namespace barq::engine
