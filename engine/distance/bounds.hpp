// Cheap lower bounds on the distance between a pattern and a subtree.
#pragma once

#include <vector>

#include "engine/distance/costs.hpp"
#include "engine/match/requirement.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

// Each node of the pattern pairs with one node at most, and only a pattern with holes covers others for free.
inline Cost size_bound(const Pattern& pattern, std::uint32_t size, const Costs& costs) {
  if (size < pattern.facts.nodes) return (pattern.facts.nodes - size) * costs.remove;
  return pattern.facts.may_be_larger ? 0 : (size - pattern.facts.nodes) * costs.insert;
}

// A lower bound from the numbers of children alone. A member counts as two nodes at the least.
inline Cost child_count_bound(const Pattern& container, const Tree& tree, const Children& children, const Costs& costs,
                              Cost bound) {
  const auto excess = [&](std::size_t wanted, std::size_t allowed, Siblings siblings, bool open) {
    const std::size_t count =
        count_siblings(tree, siblings, open ? wanted : allowed + static_cast<std::size_t>(bound) + 1);
    if (count < wanted) return static_cast<Cost>(wanted - count) * costs.remove;
    return static_cast<Cost>(count - std::min(count, allowed)) * costs.insert;
  };
  const form::Container& written = container.container();
  const Cost members = 2 * excess(written.members.required().size(), written.members.allowed().size(), children.members,
                                  written.is_open);
  if (members > bound) return members;
  const std::size_t items = written.items.size();
  const auto optional = container.facts.has_optional_items ? std::ranges::count_if(written.items, may_be_left_out) : 0;
  return members + excess(items - static_cast<std::size_t>(optional), items, children.items, container.facts.has_gaps);
}

// Counts the labels that a pattern has more often than a subtree: each of them is relabelled or deleted.
class LabelCounts {
 public:
  explicit LabelCounts(const Requirement& required);

  std::size_t missing(const Tree& tree, Node node, std::vector<std::uint32_t>& scratch) const;
  std::size_t size() const { return total_; }

 private:
  void add(const Requirement& required);
  std::size_t bucket(Symbol symbol) const { return ((symbol * 0x9E3779B97F4A7C15) >> 32) & (counts_.size() - 1); }

  // Labels that share a bucket stand in for each other, which only weakens the bound.
  std::vector<std::uint32_t> counts_;
  std::size_t total_ = 0;
};

}  // namespace barq::engine
