// The least distance over all choices for a pattern's variables, and the differences that add up to it.
#pragma once

#include <vector>

#include "engine/distance/distance.hpp"

namespace barq::engine {

// One step of a cheapest way to make a value match: a relabelling, a removal from the pattern or an insertion.
struct Difference {
  enum class Action : std::uint8_t { relabel, remove, insert };

  Action action;
  Cost cost;
  const Pattern* pattern;  // Null for an insertion.
  Node node;               // For a removal, the container that lacks it.
  std::uint32_t index;     // For an item that is inserted or removed: how many of the node's items stand before it.
};

struct Alignment {
  Binding binding;  // Variables that were left unpaired have kNoNode.
  std::vector<Difference> differences;
};

class Nearest {
 public:
  explicit Nearest(TreeDistance& distance) : distance_(distance) {}

  Cost least(const Pattern& pattern, Node node, Cost bound);

  // `cost` must be what `least` gave.
  Alignment explain(const Pattern& pattern, Node node, Cost cost, std::size_t variables);

 private:
  struct Search {
    const Pattern& pattern;
    Node node;
    Cost floor;  // No choice can do better.
    Cost bound;  // Only a choice within this bound is an improvement.
    Cost best = kFar;
    FunctionRef<void()> on_improvement;
    std::vector<std::vector<Subject>> candidates = {};
  };

  Cost deepening(const Pattern& pattern, Node node, Cost bound);
  void choose_all(Search& search);
  void choose(Search& search, VariableSet open);
  std::vector<Subject> candidates_for(const Pattern& pattern, Node node, VariableSet variable);
  void trace(const Pattern& pattern, Node node, Cost bound, Alignment& alignment);
  void trace_leaf(const Pattern& leaf, Subject subject, Alignment& alignment);
  void trace_children(const std::vector<Pairing>& pairings, Node parent, Siblings ordered, Cost bound,
                      Alignment& alignment);

  TreeDistance& distance_;
};

}  // namespace barq::engine
