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

// Makes one such rule with a random path in its template. The lines must be those of the naive evaluator, and on
// damaged text those of a search that builds every record whole.
PathTrial try_random_template_path(model::Random& random);

}  // namespace harness
