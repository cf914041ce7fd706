// In every table that these functions give, no full row is a subset of another, and no row stands twice. It is empty if
// the pattern does not match. A variable that a pattern shares with the rest has its value by the time it is asked.
#include "engine/match/rows.hpp"

#include <algorithm>
#include <bit>

#include "engine/match/top_down_bind.hpp"

namespace barq::engine {

Rows RowFinder::find(const Pattern& pattern, Node value, VariableSet wanted, VariableSet leading) {
  const TreeMatcher::Choosing choosing(exact_, value);
  if (const auto only = only_row(pattern, value, wanted)) {
    const std::span<Cell> cells = allocate(only->size());
    std::ranges::copy(*only, cells.begin());
    std::ranges::sort(cells);
    return {{cells, cells.empty()}};
  }
  Rows rows = rows_of(pattern, value);
  assert(!rows.empty());
  const auto is_before = [&](const Row& left, const Row& right) {
    const std::strong_ordering order = compare_rows(left, right, leading);
    return std::is_lt(std::is_eq(order) ? compare_rows(left, right, wanted & ~leading) : order);
  };
  if (!std::ranges::is_sorted(rows, is_before)) std::ranges::sort(rows, is_before);
  return rows;
}

// A pattern is silent if its rows need not be listed: they all look the same once they are cut down to the wanted
// variables, and it is known beforehand whether they are empty.
bool RowFinder::is_silent(const Pattern& pattern) const {
  return pattern.facts.may_bind == 0 || ((pattern.facts.may_bind & wanted_) == 0 && pattern.facts.binds != 0);
}

bool RowFinder::matches(const Pattern& pattern, Subject subject) {
  return (pattern.facts.repeated & ~exact_.bound()) == 0 ? exact_.holds(pattern, subject)
                                                         : exact_.matches(pattern, subject);
}

Rows RowFinder::rows_of(const Pattern& pattern, Subject subject) {
  exact_.spend();
  if (is_silent(pattern)) return matches(pattern, subject) ? Rows{{{}, pattern.facts.may_bind == 0}} : Rows();
  const VariableSet shared = pattern.facts.shared & ~exact_.bound();
  return shared == 0 ? rows_by_form(pattern, subject) : rows_for_each_value(pattern, subject, shared);
}

// Rows with different values of a variable differ at its places, unless it can be absent.
Rows RowFinder::rows_for_each_value(const Pattern& pattern, Subject subject, VariableSet shared) {
  if (!exact_.holds(pattern, subject)) return {};
  const bool may_be_absent = (shared & pattern.facts.binds) == 0;
  const auto variable =
      static_cast<std::size_t>(std::countr_zero(may_be_absent ? shared : shared & pattern.facts.binds));
  Rows rows;
  {
    const Wanting all(*this, may_be_absent);
    for (const Subject value : exact_.values_for(variable, pattern, subject)) {
      const TreeMatcher::Assumption assumption(exact_, variable, value);
      std::ranges::copy(rows_of(pattern, subject), std::back_inserter(rows));
    }
  }
  may_be_absent ? drop_subsets(rows) : drop_repeats(rows);
  return rows;
}

Rows RowFinder::rows_by_form(const Pattern& pattern, Subject subject) {
  switch (pattern.op()) {
    case Op::variable: {
      if (!exact_.holds(pattern, subject)) return {};
      const std::span<Cell> cell = allocate(1);
      cell[0] = {pattern.as<form::Variable>().number, subject};
      return {{cell, false}};
    }
    case Op::member: {
      const Rows of_key = rows_of(*pattern.member().key, name_of(subject));
      return of_key.empty() ? of_key : product(of_key, rows_of(*pattern.member().value, subject + 1));
    }
    case Op::optional: return rows_of(operand_of(pattern), subject);
    case Op::either: return rows_of_branches(pattern, subject);
    case Op::both: return rows_of_operands(pattern, subject);
    case Op::deep: return rows_below(pattern, subject);
    case Op::container: return is_name(subject) ? Rows() : rows_of_container(pattern, subject);
    // These forms bind nothing, and so are silent.
    case Op::any:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type:
    case Op::qualified_name:
    case Op::negation:
    case Op::variable_comparison: break;
  }
  unreachable();
}

Rows RowFinder::rows_of_branches(const Pattern& either, Subject subject) {
  std::vector<const Pattern*> holding;
  for (const Pattern& branch : either.as<form::Either>().branches) {
    if (exact_.holds(branch, subject)) holding.push_back(&branch);
  }
  if (holding.size() == 1) return rows_of(*holding[0], subject);
  Rows rows;
  {
    const Wanting all(*this, true);
    for (const Pattern* branch : holding) std::ranges::copy(rows_of(*branch, subject), std::back_inserter(rows));
  }
  drop_subsets(rows);
  return rows;
}

// Two operands can put one variable at one place, and then their rows overlap.
Rows RowFinder::rows_of_operands(const Pattern& both, Subject subject) {
  const bool may_overlap = both.facts.shared != 0;
  Rows rows{Row()};
  {
    const Wanting all(*this, may_overlap);
    for (const Pattern& operand : both.as<form::Both>().operands) {
      if (!rows.empty()) rows = product(rows, rows_of(operand, subject));
    }
  }
  if (may_overlap) drop_subsets(rows);
  return rows;
}

Rows RowFinder::rows_below(const Pattern& deep, Subject subject) {
  const Pattern& operand = *deep.as<form::Deep>().operand;
  if (is_name(subject)) return rows_of(operand, subject);
  const Tree& tree = exact_.view();
  std::vector<Node> places;
  bool are_nested = false;
  exact_.any_place({{&operand, 1}, false, true}, {subject, tree.after(subject)}, subject, [&](Node at) {
    if (!exact_.holds(operand, at)) return false;
    are_nested = are_nested || (!places.empty() && at < tree.after(places.back()));
    places.push_back(at);
    return false;
  });
  const bool may_have_subsets = are_nested && !operand.facts.has_even_rows;
  Rows rows;
  {
    const Wanting all(*this, may_have_subsets);
    for (const Node place : places) std::ranges::copy(rows_of(operand, place), std::back_inserter(rows));
  }
  drop_empty_row(rows);
  may_have_subsets ? drop_subsets(rows) : drop_repeats(rows);
  return rows;
}

Rows RowFinder::rows_of_container(const Pattern& container, Node node) {
  const form::Container& written = container.container();
  const Tree& tree = exact_.view();
  if (tree.kind(node) != written.kind || !may_match(tree, node, container)) return {};
  const auto [members, items] = children_of(tree, node);
  Rows rows = written.name ? rows_of(**written.name, name_of(node)) : Rows{Row()};
  if (rows.empty() || (!written.members.forbidden().empty() && exact_.has_forbidden_member(container, members)))
    return {};
  if (written.kind != Kind::array)
    rows = product(rows, rows_of_unordered(written.members.allowed(), members, written.is_open));
  if (rows.empty() || written.kind == Kind::object) return rows;
  if (written.is_unordered) return product(rows, rows_of_unordered(written.items, items, true));
  OrderedItems list{container, items};
  return product(rows, rows_in_order(list, {0, items.first, written.gaps[0] != 0}));
}

}  // namespace barq::engine
