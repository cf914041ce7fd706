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
  std::uint32_t id = 0;        // Differs for all the parts of one set of rules.
  std::uint32_t nodes = 1;     // Of the smallest subtree that can match, and so what deleting it costs.
  Symbol symbol = kBar;        // That of every node that matches, or kBar if they can differ.
  bool may_be_larger = false;  // It can match a subtree of more than `nodes` nodes.
  bool is_one_value = false;   // All that it matches are equal subtrees.
  VariableSet binds = 0;       // The variables that every match gives a value.
  VariableSet may_bind = 0;    // Those that some match does.
  VariableSet mentions = 0;    // All variables.
  VariableSet repeated = 0;    // Those that occur more than once.
  VariableSet shared = 0;      // Those that occur in two of the parts directly inside it, which must both hold.
  VariableSet compared = 0;    // Those that something is compared with by order.
  bool has_even_rows = true;   // All ways of matching use equally many places, so no row is a subset of another.

  // The rest is for containers.
  bool has_gaps = false;  // It allows items that it does not name.
  bool has_optional_items = false;
  bool members_compete = false;       // Two of its members could want the same member of a node.
  bool needs_equal_children = false;  // One variable stands for two of its items, or for the values of two members.
  std::vector<ItemGroup> groups;
};

}  // namespace barq::engine
