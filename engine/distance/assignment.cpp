#include "engine/distance/assignment.hpp"

#include <utility>

namespace barq::engine {

void Assignment::start(std::size_t columns) {
  columns_ = columns;
  edges_.clear();
  row_starts_.assign(1, 0);
}

// Staying unassigned is one more column that only this row can take.
void Assignment::end_row(Cost unassigned) {
  add_edge(columns_ + row_starts_.size() - 1, unassigned);
  row_starts_.push_back(edges_.size());
}

Cost Assignment::solve() {
  const std::size_t rows = row_starts_.size() - 1;
  state_.assign(columns_ + rows, {});
  column_of_.assign(rows, kUnassigned);
  for (std::uint32_t row = 0; row < rows; ++row) augment(row);
  Cost total = 0;
  for (const std::uint32_t column : column_of_) total += state_[column].cost;
  return total;
}

void Assignment::relax(std::uint32_t row, Cost distance) {
  for (std::size_t at = row_starts_[row]; at < row_starts_[row + 1]; ++at) {
    const auto [index, cost] = edges_[at];
    Column& column = state_[index];
    const Cost through = distance + cost - column.potential;
    if (column.settled || through >= column.distance) continue;
    if (column.distance == kFar) reached_.push_back(index);
    column.distance = through;
    column.reached_from = row;
    column.reaching_cost = cost;
  }
}

void Assignment::augment(std::uint32_t row) {
  reached_.clear();
  relax(row, 0);
  std::uint32_t nearest = kUnassigned;
  for (;;) {
    // Among equally near columns a free one ends the search soonest.
    const auto rank = [&](std::uint32_t index) {
      return std::pair(state_[index].distance, state_[index].row != kUnassigned);
    };
    nearest = kUnassigned;
    for (const std::uint32_t index : reached_) {
      if (!state_[index].settled && (nearest == kUnassigned || rank(index) < rank(nearest))) nearest = index;
    }
    Column& column = state_[nearest];
    if (column.row == kUnassigned) break;
    column.settled = true;
    relax(column.row, column.distance - column.cost + column.potential);
  }
  const Cost length = state_[nearest].distance;
  for (const std::uint32_t index : reached_) {
    Column& column = state_[index];
    if (std::exchange(column.settled, false)) column.potential += column.distance - length;
    column.distance = kFar;
  }
  while (nearest != kUnassigned) {
    Column& column = state_[nearest];
    column.row = column.reached_from;
    column.cost = column.reaching_cost;
    nearest = std::exchange(column_of_[column.row], nearest);
  }
}

}  // namespace barq::engine
