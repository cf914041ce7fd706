#include "engine/distance/distance.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "engine/base/shortcuts.hpp"
#include "engine/base/unreachable.hpp"
#include "engine/distance/bounds.hpp"

namespace barq::engine {
namespace {

// Whether changing a subtree by edits of cost c moves its distance from this pattern by c at most. If that is so for
// all of a list, then giving a pattern without holes its equal never spoils the cheapest assignment.
bool obeys_triangle(const Pattern& pattern, VariableSet bound) {
  switch (pattern.op()) {
    case Op::any:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type: return true;
    case Op::variable: return (pattern.facts.mentions & bound) == 0;
    case Op::member:
    case Op::container: {
      bool obeys = !negates(pattern) && !may_be_left_out(pattern);
      if (!obeys || pattern.facts.is_one_value) return obeys;
      for_each_part(pattern, [&](const Pattern& part, Role /*role*/) { obeys = obeys && obeys_triangle(part, bound); });
      return obeys;
    }
    case Op::qualified_name:
    case Op::variable_comparison:
    case Op::optional:
    case Op::either:
    case Op::both:
    case Op::negation:
    case Op::deep: return false;
  }
  unreachable();
}

// The symbol of the nodes that match a pattern without holes. A number's is its kind alone.
Symbol symbol_of_value(const Pattern& pattern) {
  if (pattern.facts.symbol != kBar) return pattern.facts.symbol;
  if (pattern.op() == Op::member) return plain_symbol(Kind::key);
  return plain_symbol(pattern.op() == Op::container ? pattern.container().kind : tested_kind(pattern));
}

}  // namespace

Cost TreeDistance::measure(const Pattern& pattern, Node node, Cost bound) {
  exact_.spend();
  if (pattern.op() == Op::optional) return measure(operand_of(pattern), node, bound);
  if (pattern.op() == Op::container && bound >= costs_.cheapest()) return measure_container(pattern, node, bound);
  if (pattern.op() == Op::member) {
    const Cost key = label_cost(pattern, node);
    return key > bound ? kFar : within(key + measure(*pattern.member().value, node + 1, bound - key), bound);
  }
  if (may_match(*tree_, node, pattern) && exact_.holds(pattern, node)) return 0;
  return pattern.op() != Op::container && is_scalar(tree_->kind(node)) ? within(costs_.relabel, bound) : kFar;
}

Cost TreeDistance::measure_container(const Pattern& container, Node node, Cost bound) {
  if (tree_->kind(node) != container.container().kind) return kFar;
  Cost cost = label_cost(container, node);
  if (cost + size_bound(container, tree_->size(node), costs_) > bound) return kFar;
  const Children children = children_of(*tree_, node);
  if (cost + child_count_bound(container, *tree_, children, costs_, bound) > bound) return kFar;
  if (exact_.has_forbidden_member(container, children.members)) return kFar;
  cost += align_members(container, children.members, bound - cost, nullptr);
  if (cost > bound) return kFar;
  return within(cost + align_items(container, children.items, bound - cost, nullptr), bound);
}

Cost TreeDistance::align_members(const Pattern& container, Siblings members, Cost bound,
                                 std::vector<Pairing>* pairings) {
  return assign(container.container().members.allowed(), members, container.container().is_open, bound, pairings);
}

Cost TreeDistance::align_items(const Pattern& container, Siblings items, Cost bound, std::vector<Pairing>* pairings) {
  if (container.container().is_unordered) return assign(container.container().items, items, true, bound, pairings);
  if (pairings == nullptr) return align_in_order(container, items, bound);
  return trace_in_order(container, items, bound, *pairings);
}

void TreeDistance::read_sibling(AlignmentColumn& column, const Pattern& container, Node node, Cost bound) {
  exact_.spend();
  column.read(insertion(node), bound,
              [&](std::size_t item, Cost budget) { return measure(container.container().items[item], node, budget); });
}

Cost TreeDistance::align_in_order(const Pattern& container, Siblings items, Cost bound) {
  const auto column = columns_.borrow();
  column->start(container, costs_, bound);
  for (Node node = items.first; node < items.end && !column->is_dead(); node = tree_->after(node)) {
    read_sibling(*column, container, node, bound);
  }
  return column->result();
}

Cost TreeDistance::trace_in_order(const Pattern& container, Siblings items, Cost bound,
                                  std::vector<Pairing>& pairings) {
  struct Snapshot {
    Node node;  // The sibling that was read last.
    std::size_t first_row;
    std::vector<Cost> cells;
    Cost at(std::size_t row) const { return row - first_row < cells.size() ? cells[row - first_row] : kFar; }
  };
  std::vector<Snapshot> table;
  AlignmentColumn column;
  column.start(container, costs_, bound);
  const auto record = [&](Node node) {
    table.push_back({node, column.first_row(), {column.live_cells().begin(), column.live_cells().end()}});
  };
  record(kNoNode);
  for (Node node = items.first; node < items.end && !column.is_dead(); node = tree_->after(node)) {
    read_sibling(column, container, node, bound);
    record(node);
  }
  if (column.result() == kFar) return kFar;

  const auto first = static_cast<std::ptrdiff_t>(pairings.size());
  for (std::size_t row = container.container().items.size(), read = table.size() - 1; row > 0 || read > 0;) {
    const Cost here = table[read].at(row);
    const Node node = table[read].node;
    const Pattern* item = row > 0 ? &container.container().items[row - 1] : nullptr;
    const Cost diagonal = row > 0 && read > 0 ? table[read - 1].at(row - 1) : kFar;
    const bool is_in_gap = read > 0 && container.container().gaps[row] && table[read - 1].at(row) == here;
    // An optional item is taken if that costs no more.
    const bool may_pair = diagonal <= here && (!is_in_gap || may_be_left_out(*item));
    if (may_pair && diagonal + measure(*item, node, here - diagonal) == here) {
      pairings.push_back({item, node});
      --row;
      --read;
    } else if (is_in_gap) {
      --read;
    } else if (item != nullptr && table[read].at(row - 1) + removal(*item) == here) {
      pairings.push_back({item, kNoNode});
      --row;
    } else {
      pairings.push_back({nullptr, node});
      --read;
    }
  }
  std::reverse(pairings.begin() + first, pairings.end());
  return column.result();
}

void TreeDistance::pair_off_equals(Unordered& work, std::vector<Pairing>* pairings) {
  work.by_symbol.clear();
  for (std::uint32_t at = 0; at < work.columns.size(); ++at)
    work.by_symbol.emplace_back(tree_->symbol(work.columns[at]), at);
  std::ranges::sort(work.by_symbol);
  std::erase_if(work.rows, [&](const Pattern* row) {
    if (!row->facts.is_one_value) return false;
    const Symbol symbol = symbol_of_value(*row);
    auto same = std::ranges::lower_bound(work.by_symbol, std::pair(symbol, std::uint32_t{0}));
    for (; same != work.by_symbol.end() && same->first == symbol; ++same) {
      Node& node = work.columns[same->second];
      if (node == kNoNode || !exact_.holds(*row, node)) continue;
      if (pairings != nullptr) pairings->push_back({row, node});
      note_shortcut(Shortcut::equals_paired_off);
      node = kNoNode;
      return true;
    }
    return false;
  });
  std::erase(work.columns, kNoNode);
}

// In an open container, an optional part costs nothing, whether it takes a child that matches or is left out.
void TreeDistance::pair_optional_parts(Unordered& work, std::span<Pairing> pairings) {
  for (Pairing& pairing : pairings) {
    if (pairing.node != kNoNode || !may_be_left_out(*pairing.pattern)) continue;
    const auto free = std::ranges::find_if(
        work.columns, [&](Node node) { return node != kNoNode && measure(*pairing.pattern, node, 0) == 0; });
    if (free != work.columns.end()) std::swap(pairing.node, *free);
  }
}

// Attributes, and the members of a flat object, mostly pair up by their keys. Nothing is cheaper if each member of the
// pattern does best with its namesake, whatever the others take. It can also be removed, or take another sibling, which
// costs a new key at the least and saves the dearest insertion at the most.
//
// A member that is a container is declined at once, since measuring it again would double the work at each level.
std::optional<Cost> TreeDistance::assign_by_keys(std::span<const Pattern> patterns, Siblings siblings, bool open,
                                                 Cost bound) {
  constexpr std::size_t kMostSiblings = 32;
  std::array<Node, kMostSiblings> nodes;  // Only the first `count` are set.
  std::size_t count = 0;
  Cost total = 0;
  Cost dearest = 0;
  for (Node node = siblings.first; node < siblings.end; node = tree_->after(node)) {
    if (count == kMostSiblings) return std::nullopt;
    nodes[count++] = node;
    total += open ? 0 : insertion(node);
    dearest = std::max(dearest, open ? 0 : insertion(node));
  }
  std::uint32_t taken = 0;
  for (const Pattern& member : patterns) {
    if (member.op() != Op::member || member.facts.symbol == kBar || member.member().value->op() == Op::container)
      return std::nullopt;
    std::uint32_t namesakes = 0;
    for (std::size_t at = 0; at < count; ++at)
      namesakes |= tree_->symbol(nodes[at]) == member.facts.symbol ? 1U << at : 0;
    if (!std::has_single_bit(namesakes) || (taken & namesakes) != 0) return std::nullopt;
    taken |= namesakes;
    const Node node = nodes[static_cast<std::size_t>(std::countr_zero(namesakes))];
    const Cost saved = open ? 0 : insertion(node);
    const Cost most = saved + std::min(removal(member), costs_.relabel - dearest);
    const Cost cost = most < 0 ? kFar : measure(member, node, most);
    if (cost == kFar) return std::nullopt;
    total += cost - saved;
  }
  note_shortcut(Shortcut::paired_by_keys);
  return within(total, bound);
}

Cost TreeDistance::assign(std::span<const Pattern> patterns, Siblings siblings, bool open, Cost bound,
                          std::vector<Pairing>* pairings) {
  if (patterns.empty() && (open || siblings.first == siblings.end)) return 0;
  if (const auto cost = pairings == nullptr ? assign_by_keys(patterns, siblings, open, bound) : std::nullopt)
    return *cost;
  const auto work = assignments_.borrow();
  work->rows.clear();
  work->columns.clear();
  for (const Pattern& pattern : patterns) work->rows.push_back(&pattern);
  for (Node node = siblings.first; node < siblings.end; node = tree_->after(node)) work->columns.push_back(node);
  if (patterns.size() > 2 &&
      std::ranges::all_of(patterns, [&](const Pattern& pattern) { return obeys_triangle(pattern, exact_.bound()); })) {
    pair_off_equals(*work, pairings);
  }

  // Every sibling starts out inserted, and pairing it pays that back.
  const auto unpaired = [&](Node node) { return open ? 0 : insertion(node); };
  Cost total = 0;
  for (const Node node : work->columns) total += unpaired(node);
  Cost at_least = 0;
  work->assignment.start(work->columns.size());
  for (const Pattern* row : work->rows) {
    Cost cheapest = removal(*row);
    for (std::size_t column = 0; column < work->columns.size(); ++column) {
      const Node node = work->columns[column];
      const Cost cost = measure(*row, node, std::min(bound - at_least, removal(*row) + unpaired(node)));
      if (cost == kFar) continue;
      work->assignment.add_edge(column, cost - unpaired(node));
      cheapest = std::min(cheapest, cost);
    }
    work->assignment.end_row(removal(*row));
    at_least += cheapest;
    if (at_least > bound) return kFar;
  }
  total += work->assignment.solve();
  if (pairings == nullptr) return within(total, bound);

  for (std::size_t row = 0; row < work->rows.size(); ++row) {
    const std::uint32_t column = work->assignment.column_of(row);
    Node node = kNoNode;
    if (column != Assignment::kUnassigned) std::swap(node, work->columns[column]);
    pairings->push_back({work->rows[row], node});
  }
  if (open) pair_optional_parts(*work, std::span(*pairings).last(work->rows.size()));
  for (const Node node : work->columns) {
    if (node != kNoNode && !open) pairings->push_back({nullptr, node});
  }
  return within(total, bound);
}

}  // namespace barq::engine
