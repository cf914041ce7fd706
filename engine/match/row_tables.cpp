// Rows, and tables of them.
#include <algorithm>
#include <bit>

#include "engine/base/shortcuts.hpp"
#include "engine/match/rows.hpp"

namespace barq::engine {
namespace {

constexpr std::uint64_t kStepsPerRow = 4;  // Makes the work limit a memory limit too.

bool has_fewer_cells(const Row& left, const Row& right) {
  return std::lexicographical_compare(left.cells.begin(), left.cells.end(), right.cells.begin(), right.cells.end());
}

struct CellsOfVariable {
  std::span<const Cell> binding;
  std::span<const Cell> items;
};

CellsOfVariable cells_of(const Row& row, std::size_t variable) {
  const auto first = std::ranges::lower_bound(row.cells, variable, {}, &Cell::variable);
  const auto end = std::ranges::upper_bound(row.cells, variable, {}, &Cell::variable);
  const auto split = std::ranges::find_if_not(first, end, &Cell::binds);
  return {{first, split}, {split, end}};
}

std::strong_ordering compare_cells(std::span<const Cell> left, std::span<const Cell> right) {
  return std::lexicographical_compare_three_way(left.begin(), left.end(), right.begin(), right.end());
}

}  // namespace

Subject Row::place_of(std::size_t variable) const {
  const auto first = std::ranges::find(cells, variable, &Cell::variable);
  return first == cells.end() || !first->binds() ? kNoNode : first->place();
}

VariableSet Row::variables() const {
  VariableSet present = 0;
  for (const Cell cell : cells) present |= only(cell.variable());
  return present;
}

std::strong_ordering compare_rows(const Row& left, const Row& right, VariableSet variables) {
  std::strong_ordering by_later_places = std::strong_ordering::equal;
  std::strong_ordering by_items = std::strong_ordering::equal;
  for (; variables != 0; variables &= variables - 1) {
    const auto variable = static_cast<std::size_t>(std::countr_zero(variables));
    const auto [own, own_items] = cells_of(left, variable);
    const auto [other, other_items] = cells_of(right, variable);
    if (own.empty() != other.empty()) return own.empty() <=> other.empty();
    if (!own.empty() && own[0] != other[0]) return own[0] <=> other[0];
    if (std::is_eq(by_later_places)) by_later_places = compare_cells(own, other);
    if (std::is_eq(by_items)) by_items = compare_cells(own_items, other_items);
  }
  return std::is_eq(by_later_places) ? by_items : by_later_places;
}

std::span<Cell> RowFinder::allocate(std::size_t cells) {
  exact_.spend(kStepsPerRow + cells);
  return {reinterpret_cast<Cell*>(cells_.allocate(cells * sizeof(Cell))), cells};
}

Row RowFinder::row_of(std::span<const Subject> binding, VariableSet wanted) {
  const std::span<Cell> cells = allocate(binding.size());
  std::size_t count = 0;
  for (std::size_t variable = 0; variable < binding.size(); ++variable) {
    if (binding[variable] != kNoNode && (wanted & only(variable)) != 0) cells[count++] = {variable, binding[variable]};
  }
  return {cells.first(count), count == 0};
}

Rows RowFinder::product(const Rows& left, const Rows& right) {
  exact_.spend(left.size() * right.size());
  Rows rows;
  rows.reserve(left.size() * right.size());
  for (const Row& one : left) {
    for (const Row& other : right) {
      Row& row = rows.emplace_back(Row{one.cells.empty() ? other.cells : one.cells, one.is_empty && other.is_empty});
      if (one.cells.empty() || other.cells.empty()) continue;
      const std::span<Cell> cells = allocate(one.cells.size() + other.cells.size());
      row.cells = {cells.begin(), std::ranges::set_union(one.cells, other.cells, cells.begin()).out};
    }
  }
  return rows;
}

void RowFinder::drop_empty_row(Rows& rows) {
  if (!std::ranges::all_of(rows, &Row::is_empty)) std::erase_if(rows, [](const Row& row) { return row.is_empty; });
}

void RowFinder::drop_repeats(Rows& rows) {
  if (rows.size() < 2) return;
  exact_.spend(rows.size());
  if (!std::ranges::is_sorted(rows, has_fewer_cells)) std::ranges::sort(rows, has_fewer_cells);
  const auto is_same = [](const Row& left, const Row& right) { return std::ranges::equal(left.cells, right.cells); };
  rows.erase(std::unique(rows.begin(), rows.end(), is_same), rows.end());
}

// A row is looked for only in the longer rows that have its rarest cell.
void RowFinder::drop_subsets(Rows& rows) {
  drop_empty_row(rows);
  drop_repeats(rows);
  const auto size_of = [](const Row& row) { return row.cells.size(); };
  const std::size_t shortest = rows.empty() ? 0 : size_of(*std::ranges::min_element(rows, {}, size_of));
  std::vector<std::pair<Cell, Row>> longer;
  for (const Row& row : rows) {
    for (std::size_t at = 0; at < row.cells.size() && row.cells.size() > shortest; ++at)
      longer.emplace_back(row.cells[at], row);
  }
  const auto cell_of = [](const auto& entry) { return entry.first; };
  std::ranges::sort(longer, {}, cell_of);
  exact_.spend(kStepsPerRow * longer.size());
  std::erase_if(rows, [&](const Row& row) {
    std::span<const std::pair<Cell, Row>> fewest = longer;
    for (const Cell cell : row.cells) {
      const std::span<const std::pair<Cell, Row>> with_cell(std::ranges::lower_bound(longer, cell, {}, cell_of),
                                                            std::ranges::upper_bound(longer, cell, {}, cell_of));
      if (with_cell.size() < fewest.size()) fewest = with_cell;
    }
    const bool is_subset = std::ranges::any_of(fewest, [&](const auto& entry) {
      exact_.spend();
      return entry.second.cells.size() > row.cells.size() && std::ranges::includes(entry.second.cells, row.cells);
    });
    note_shortcut(Shortcut::row_was_subset, is_subset);
    return is_subset;
  });
  for (Row& row : rows) {
    if ((row.variables() & ~wanted_) == 0) continue;
    const std::span<Cell> cells = allocate(row.cells.size());
    const auto is_wanted = [&](Cell cell) { return (wanted_ & only(cell.variable())) != 0; };
    row.cells = {cells.begin(), std::ranges::copy_if(row.cells, cells.begin(), is_wanted).out};
  }
  drop_repeats(rows);
}

}  // namespace barq::engine
