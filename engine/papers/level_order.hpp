// "A Simple Tree Pattern-Matching Algorithm" (Lu, Yang): the pattern is compared level by level, and after a
// mismatch a back link says which deeper attempt is already partly done. Nodes are reached through the jump table
// in place of the paper's heap numbers, so any degree and depth will do.
#pragma once

#include <vector>

#include "engine/match/pattern.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

// Whether the pattern is the top of a tree: in every list of items, one `...` stands at the end.
bool is_tree_top(const Pattern& pattern);

class LevelOrderMatcher {
 public:
  explicit LevelOrderMatcher(const Pattern& tree_top);

  // Appends the nodes under which the labels of the items stand as in the pattern, in no order.
  void find(const Tree& tree, std::vector<Node>& heads) const;

  // The level-order index at which comparing goes on after a mismatch at `index`; 0 if the attempt just ends.
  std::size_t back_link(std::size_t index) const { return steps_[index].inherited.size(); }

 private:
  struct Step {
    Symbol symbol = kBar;  // kBar stands for any.
    std::size_t parent = 0;
    std::size_t first_child = 0;
    std::size_t children = 0;
    // The back link: for each step of the deeper attempt that is done, the step here that met the same node.
    std::vector<std::size_t> inherited;
  };

  void link_from(std::size_t base);
  Node locate(const Tree& tree, const std::vector<Node>& met, std::size_t index) const;

  std::vector<Step> steps_;
};

}  // namespace barq::engine
