// Comparing the product's paths with the naive evaluator, in every way of reading.
#pragma once

#include <string>

#include "support/model.hpp"

namespace harness {

struct PathTrial {
  std::size_t matches = 0;
  std::string difference;  // Empty if there is none.
};

// Makes one random query: a path, a pattern with --at, or a set of such rules and plain patterns.
PathTrial try_random_paths(model::Random& random, unsigned threads, bool with_index);

}  // namespace harness
