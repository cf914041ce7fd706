#pragma once

#include <vector>

#include "engine/distance/costs.hpp"

namespace barq::engine {

// A minimum-cost assignment of rows to columns by shortest augmenting paths, on sparse edges of any sign.
class Assignment {
 public:
  static constexpr std::uint32_t kUnassigned = ~std::uint32_t{0};

  void start(std::size_t columns);
  void add_edge(std::size_t column, Cost cost) { edges_.push_back({static_cast<std::uint32_t>(column), cost}); }
  // Ends the present row, which may also stay without a column at this cost.
  void end_row(Cost unassigned);

  Cost solve();
  std::uint32_t column_of(std::size_t row) const { return column_of_[row] < columns_ ? column_of_[row] : kUnassigned; }

 private:
  struct Edge {
    std::uint32_t column;
    Cost cost;
  };
  struct Column {
    Cost potential = 0;
    Cost distance = kFar;
    Cost cost = 0;  // The cost of the edge to the column's row.
    Cost reaching_cost = 0;
    std::uint32_t row = kUnassigned;
    std::uint32_t reached_from = 0;
    bool settled = false;
  };

  void relax(std::uint32_t row, Cost distance);
  void augment(std::uint32_t row);

  std::size_t columns_ = 0;
  std::vector<Edge> edges_;
  std::vector<std::size_t> row_starts_;
  std::vector<std::uint32_t> column_of_;
  std::vector<Column> state_;
  std::vector<std::uint32_t> reached_;
};

}  // namespace barq::engine
