#pragma once

#include <vector>

#include "engine/distance/costs.hpp"
#include "engine/match/pattern.hpp"

namespace barq::engine {

// One column of the table that aligns a container's items with siblings in order. Entry j is the least cost of
// aligning the first j items with the siblings read so far. Only entries within the bound are visited.
class AlignmentColumn {
 public:
  void start(const Pattern& container, const Costs& costs, Cost bound) {
    container_ = &container.container();
    costs_ = costs;
    cells_.assign(1, 0);
    first_ = 0;
    extend(bound);
  }

  // Starts in the middle of an alignment, with these costs for the first rows.
  void start_from(const Pattern& container, const Costs& costs, std::span<const Cost> cells, Cost bound) {
    assert(!cells.empty() && cells.size() <= container.container().items.size() + 1);
    container_ = &container.container();
    costs_ = costs;
    cells_.assign(cells.begin(), cells.end());
    for (std::size_t row = 0; row < cells_.size(); ++row) {
      const Cost by_removal = row == 0 ? kFar : cells_[row - 1] + removal(row - 1);
      cells_[row] = within(std::min(cells_[row], by_removal), bound);
    }
    first_ = 0;
    extend(bound);
  }

  // Reads one sibling. `pair_cost(item, budget)` is what pairing it with that item costs, or kFar above the budget.
  template <class PairCost>
  void read(Cost insertion, Cost bound, const PairCost& pair_cost) {
    assert(!is_dead());
    if (cells_.size() <= container_->items.size()) cells_.push_back(kFar);
    Cost diagonal = kFar;
    Cost above = kFar;
    for (std::size_t row = first_; row < cells_.size(); ++row) {
      Cost best = cells_[row] + (container_->gaps[row] ? 0 : insertion);
      if (row > first_) {
        best = std::min(best, above + removal(row - 1));
        const Cost budget = std::min(bound, best - 1) - diagonal;
        if (diagonal != kFar && budget >= 0) best = std::min(best, diagonal + pair_cost(row - 1, budget));
      }
      diagonal = cells_[row];
      above = cells_[row] = within(best, bound);
    }
    extend(bound);
  }

  bool is_dead() const { return first_ >= cells_.size(); }
  Cost at(std::size_t row) const { return row >= first_ && row < cells_.size() ? cells_[row] : kFar; }
  Cost result() const { return at(container_->items.size()); }
  std::size_t first_row() const { return first_; }
  std::span<const Cost> live_cells() const { return std::span(cells_).subspan(std::min(first_, cells_.size())); }

 private:
  Cost removal(std::size_t item) const { return container_->items[item].facts.nodes * costs_.remove; }

  void extend(Cost bound) {
    while (cells_.size() <= container_->items.size() && cells_.back() + removal(cells_.size() - 1) <= bound) {
      cells_.push_back(cells_.back() + removal(cells_.size() - 1));
    }
    while (cells_.size() > first_ && cells_.back() == kFar) cells_.pop_back();
    while (first_ < cells_.size() && cells_[first_] == kFar) ++first_;
  }

  const form::Container* container_ = nullptr;
  Costs costs_;
  std::vector<Cost> cells_;
  std::size_t first_ = 0;
};

}  // namespace barq::engine
