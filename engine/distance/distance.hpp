// The 1-degree edit distance by Selkow's recursion, bounded, with an assignment wherever order is free.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/distance/assignment.hpp"
#include "engine/distance/column.hpp"
#include "engine/match/tree_matcher.hpp"

namespace barq::engine {

// One step of a cheapest alignment of children: a deletion has no node, an insertion no pattern.
struct Pairing {
  const Pattern* pattern = nullptr;
  Node node = kNoNode;
};

// Variables have the values that the exact matcher holds; a free one matches anything.
// Every function returns kFar for a cost above its bound.
class TreeDistance {
 public:
  TreeDistance(TreeMatcher& exact, const Tree& tree, const Costs& costs) : exact_(exact), tree_(&tree), costs_(costs) {}

  void use(const Tree& tree, const Costs& costs) {
    tree_ = &tree;
    costs_ = costs;
  }

  Cost measure(const Pattern& pattern, Node node, Cost bound);

  // Siblings that `...` covers are left out of `pairings`.
  Cost align_members(const Pattern& container, Siblings members, Cost bound, std::vector<Pairing>* pairings);
  Cost align_items(const Pattern& container, Siblings items, Cost bound, std::vector<Pairing>* pairings);

  // What it costs if the key or element name fails.
  Cost label_cost(const Pattern& pattern, Node node) {
    const Pattern* name = pattern.name();
    const bool fits = may_match(*tree_, node, pattern) && (name == nullptr || exact_.holds(*name, name_of(node)));
    return fits ? 0 : costs_.relabel;
  }

  Cost insertion(Node node) const { return tree_->size(node) * costs_.insert; }
  Cost removal(const Pattern& pattern) const {
    return may_be_left_out(pattern) ? 0 : pattern.facts.nodes * costs_.remove;
  }
  const Costs& costs() const { return costs_; }
  const Tree& tree() const { return *tree_; }
  TreeMatcher& exact() { return exact_; }

 private:
  struct Unordered {
    std::vector<const Pattern*> rows;
    std::vector<Node> columns;
    std::vector<std::pair<Symbol, std::uint32_t>> by_symbol;
    Assignment assignment;
  };

  Cost measure_container(const Pattern& container, Node node, Cost bound);
  Cost align_in_order(const Pattern& container, Siblings items, Cost bound);
  Cost trace_in_order(const Pattern& container, Siblings items, Cost bound, std::vector<Pairing>& pairings);
  Cost assign(std::span<const Pattern> patterns, Siblings siblings, bool open, Cost bound,
              std::vector<Pairing>* pairings);
  std::optional<Cost> assign_by_keys(std::span<const Pattern> patterns, Siblings siblings, bool open, Cost bound);
  void pair_optional_parts(Unordered& work, std::span<Pairing> pairings);
  void pair_off_equals(Unordered& work, std::vector<Pairing>* pairings);
  void read_sibling(AlignmentColumn& column, const Pattern& container, Node node, Cost bound);

  TreeMatcher& exact_;
  const Tree* tree_;
  Costs costs_;
  ScratchStack<AlignmentColumn> columns_;
  ScratchStack<Unordered> assignments_;
};

}  // namespace barq::engine
