// The finished shape as a list of paths.
#pragma once

#include <barq/inspect.hpp>

#include "query/results/shape.hpp"

namespace barq::query {

// First makes a map of each object that is evidently one. `root` is as in the collector.
std::vector<Field> list_fields(ShapeNode& root);

}  // namespace barq::query
