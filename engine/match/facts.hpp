// What follows from a part of a pattern, worked out once so that the matchers need not look into it again.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/tree/symbol.hpp"

namespace barq::engine {

using VariableSet = std::uint64_t;
constexpr std::size_t kMaxVariables = 64;
constexpr VariableSet only(std::size_t variable) { return VariableSet{1} << variable; }

// Items that must be adjacent. `[1, 2, ..., 3]` has two groups, one at the start and one at the end.
struct ItemGroup {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  bool at_start = false;
  bool at_end = false;
};

struct Facts {
  std::uint32_t id = 0;        // No two parts of one set of rules have the same id.
  std::uint32_t nodes = 1;     // The size of the smallest match, which prices the part's deletion.
  Symbol symbol = kBar;        // The symbol of every matching node, or kBar if they can differ.
  bool may_be_larger = false;  // The part can match a subtree of more than `nodes` nodes.
  bool is_one_value = false;   // All the subtrees that the part matches are equal.
  VariableSet binds = 0;       // The variables that every match gives a value.
  VariableSet may_bind = 0;    // The variables that some match gives a value.
  VariableSet mentions = 0;    // All the variables in the part, also negated and compared ones.
  VariableSet repeated = 0;    // The variables that occur more than once.
  VariableSet shared = 0;      // The variables that occur in two direct subparts which must both hold.
  VariableSet compared = 0;    // The variables that something is compared with by order.
  bool has_even_rows = true;   // All ways of matching use equally many places, so no row is a subset of another.

  // The remaining facts are set only for containers.
  bool has_gaps = false;  // The container allows items that it does not name.
  bool has_optional_items = false;
  bool members_compete = false;       // Two of its members could want the same member of a node.
  bool needs_equal_children = false;  // One variable stands for two of its items, or for the values of two members.
  std::vector<ItemGroup> groups;
};

}  // namespace barq::engine
