// The 1-degree automaton of "Automata Approach to Inexact Tree Pattern Matching Using 1-degree Edit Distance"
// (Šestáková, Guth, Janoušek), reading a subtree's prefix-bar string.
//
// A run starts at each candidate root. The paper's counter of inserted labels is then known from the depth, and an
// inserted subtree is paid for at its first symbol from the jump table. What remains of a set of active states is a
// stack of rows: for each open node of the input, the least cost at each pattern position of that depth.
#pragma once

#include <string>
#include <vector>

#include "engine/base/transition_table.hpp"
#include "engine/distance/costs.hpp"
#include "engine/match/tree_matcher.hpp"

namespace barq::engine {

// Why the automaton cannot give this pattern's distance, or an empty text if it can.
std::string_view distance_automaton_obstacle(const Pattern& pattern);

class DistanceAutomaton {
 public:
  // With a budget, rows become the states of a deterministic automaton until it is spent; from then on, and with a
  // budget of 0, each row is computed afresh, which is the paper's dynamic programming.
  DistanceAutomaton(const Pattern& pattern, const Costs& costs, std::size_t budget);

  Cost measure(const Tree& tree, TreeMatcher& exact, Node node, Cost bound);
  bool is_deterministic() const { return deterministic_; }

 private:
  // A place between two symbols of the pattern.
  struct Place {
    const Pattern* next = nullptr;  // The child that starts here; null before the parent's bar.
    std::uint32_t inside = 0;       // The first place inside that child, one level down.
    std::uint32_t inside_end = 0;   // The last place inside that child.
    bool covers_keys = false;       // A gap here takes members for free.
    bool covers_values = false;     // A gap here takes items for free.
    bool in_member = false;         // A member's value is neither deleted nor inserted by itself.
  };
  using Level = std::vector<Place>;
  using Row = std::vector<Cost>;

  // What the transitions need to know of an input node.
  struct Letter {
    Kind kind = Kind::bar;
    Cost insertion = 0;
    // For each place of the level, whether the next child's label or test accepts the node.
    std::vector<std::uint8_t> fits;
  };
  struct Work {
    Letter letter;
    Row row;
    Row child;
    Row passed;
  };

  void add_children(const Pattern& parent, std::size_t depth, std::size_t place);
  bool fits(const Place& place, Node node);
  Cost insertion(Node node) const { return within(tree_->size(node) * costs_.insert, bound_); }
  bool enter(std::size_t depth, const Row& row, const Letter& letter, Row& child, Row& passed) const;
  void leave(std::size_t depth, const Row& child, Row& passed) const;
  bool close_over_deletions(std::size_t depth, Row& row) const;
  void simulate(std::size_t depth, Siblings siblings, Row& row);
  std::uint32_t run(std::size_t depth, Siblings siblings, std::uint32_t state);
  std::uint32_t state_for(std::size_t depth, const Row& row);
  void forget(Cost bound);

  Costs costs_;
  std::size_t budget_;
  std::vector<Level> levels_;
  std::vector<Work> work_;
  const Tree* tree_ = nullptr;
  TreeMatcher* exact_ = nullptr;
  Cost bound_ = -1;

  bool deterministic_ = false;
  Interner states_;
  std::vector<Row> rows_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> entries_;  // The child's state, and the state if it is passed.
  TransitionTable enters_;
  TransitionTable leaves_;
  std::uint32_t start_ = 0;
};

}  // namespace barq::engine
