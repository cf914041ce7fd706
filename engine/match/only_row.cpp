// Most matches have one row, and finding that needs no tables. The pattern is known to match, and repeats no variable.
// So a part that has only one child to choose from has taken that one, and matches it too.
#include <algorithm>

#include "engine/match/rows.hpp"
#include "engine/match/top_down_bind.hpp"

namespace barq::engine {

std::optional<std::span<const Cell>> RowFinder::only_row(const Pattern& pattern, Node value, VariableSet wanted) {
  wanted_ = wanted;
  only_row_.clear();
  if (pattern.facts.repeated != 0 || !add_only_row(pattern, value)) return std::nullopt;
  note_shortcut(Shortcut::only_row);
  return only_row_;
}

inline bool RowFinder::add_only_row(const Pattern& pattern, Subject subject) {
  if ((pattern.facts.may_bind & wanted_) == 0) return true;
  if (pattern.op() == Op::variable) {
    only_row_.emplace_back(pattern.as<form::Variable>().number, subject);
    return true;
  }
  return add_only_row_of_parts(pattern, subject);
}

bool RowFinder::add_only_row_of_parts(const Pattern& pattern, Subject subject) {
  if (pattern.op() == Op::both)
    return std::ranges::all_of(pattern.as<form::Both>().operands,
                               [&](const Pattern& operand) { return add_only_row(operand, subject); });
  if (pattern.name() != nullptr && !add_only_row(*pattern.name(), name_of(subject))) return false;
  if (pattern.op() == Op::member) return add_only_row(*pattern.member().value, subject + 1);
  if (pattern.op() != Op::container) return false;
  const form::Container& written = pattern.container();
  const auto [members, items] = children_of(exact_.view(), subject);
  return add_only_row_of_children(written.members.allowed(), members, false) &&
         (written.items.empty() || add_only_row_of_children(written.items, items, !written.is_unordered));
}

bool RowFinder::add_only_row_of_children(std::span<const Pattern> parts, Siblings siblings, bool is_ordered) {
  for (const Pattern& part : parts) {
    if ((part.facts.may_bind & wanted_) == 0) continue;
    if (counts_own_place(part)) return false;
    const Node child = only_child_for(part, siblings);
    if (child == kSeveralChildren) return false;
    if (child == kNoNode) continue;
    // An optional part may have to give way to another, or find its child out of order.
    const auto is_rival = [&](const Pattern& other) {
      return &other != &part && may_match(exact_.view(), child, other);
    };
    if (may_be_left_out(part) && (is_ordered || std::ranges::any_of(parts, is_rival))) return false;
    if (!add_only_row(operand_of(part), child)) return false;
  }
  return true;
}

// Gives the one child that may match the part, kNoNode if none does, or kSeveralChildren if that is not quick to tell.
inline Node RowFinder::only_child_for(const Pattern& part, Siblings siblings) {
  constexpr std::size_t kMostLookedAt = 256;  // The tables have a faster way through a wide container.
  const Tree& tree = exact_.view();
  Node found = kNoNode;
  std::size_t looked_at = 0;
  for (Node child = siblings.first; child < siblings.end; child = tree.after(child)) {
    if (++looked_at > kMostLookedAt) return kSeveralChildren;
    if (!may_match(tree, child, part)) continue;
    if (found != kNoNode) return kSeveralChildren;
    found = child;
  }
  return found == kNoNode || !may_be_left_out(part) || exact_.holds(operand_of(part), found) ? found : kNoNode;
}

}  // namespace barq::engine
