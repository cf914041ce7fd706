#pragma once

#include "engine/match/top_down.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

extern template class TopDown<Tree>;
using TreeMatcher = TopDown<Tree>;

}  // namespace barq::engine
