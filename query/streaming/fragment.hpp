#pragma once

#include <vector>

#include "engine/tree.hpp"

namespace barq::query {

// Copies of subtrees, some of which may be the skeletons of streamed values.
struct Fragment {
  // A skeleton that a variable may stand for. To report that binding, the value has to be read again.
  struct StandIn {
    engine::Node node;
    std::size_t ticket;  // Whatever the caller needs to find its text.
  };

  explicit Fragment(engine::Scalars scalars) : tree(scalars) {}

  void append(const Fragment& other) {
    for (const StandIn& stand_in : other.stand_ins)
      stand_ins.push_back({tree.length() + stand_in.node, stand_in.ticket});
    tree.append_copy(other.tree, 0, other.tree.length());
  }

  void rewind(engine::Tree::Mark mark) {
    tree.rewind(mark);
    while (!stand_ins.empty() && stand_ins.back().node >= tree.length()) stand_ins.pop_back();
  }

  engine::Tree tree;
  std::vector<StandIn> stand_ins;  // In document order, and none inside another.
};

}  // namespace barq::query
