#pragma once

#include <algorithm>
#include <cstdint>

namespace barq::engine {

using Cost = std::int64_t;

// With at most 2^31 nodes at kMaxEditCost each, no distance reaches kUnbounded, and sums of a few kFar still fit.
constexpr Cost kMaxEditCost = 1'000'000;
constexpr Cost kUnbounded = Cost{1} << 54;
constexpr Cost kFar = Cost{1} << 58;  // Past the bound, or not to be paired at all.

constexpr Cost within(Cost cost, Cost bound) { return cost <= bound ? cost : kFar; }

struct Costs {
  Cost insert = 1;
  Cost remove = 1;
  Cost relabel = 1;

  Cost cheapest() const { return std::min({insert, remove, relabel}); }
  // How many of the pattern's labels can be lost within the bound.
  std::size_t labels_lost(Cost bound) const { return static_cast<std::size_t>(bound / std::min(remove, relabel)); }
};

}  // namespace barq::engine
