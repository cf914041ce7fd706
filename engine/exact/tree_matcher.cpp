#include "engine/exact/tree_matcher.hpp"

#include "engine/exact/top_down_bind.hpp"

namespace barq::engine {

template class TopDown<Tree>;

}  // namespace barq::engine
