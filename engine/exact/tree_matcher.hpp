#pragma once

#include "engine/exact/top_down.hpp"
#include "engine/tree.hpp"

namespace barq::engine {

extern template class TopDown<Tree>;
using TreeMatcher = TopDown<Tree>;

}  // namespace barq::engine
