#include "engine/match/tree_matcher.hpp"

#include "engine/match/top_down_bind.hpp"

namespace barq::engine {

template class TopDown<Tree>;

}  // namespace barq::engine
