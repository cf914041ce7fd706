#pragma once

#include <optional>
#include <vector>

#include "engine/formats/text_view.hpp"
#include "engine/tree/tree.hpp"

namespace barq::query {

using engine::Site;

// An origin turns the ranges in a subtree into offsets in the file. Only edits need origins.
struct TextOrigin {
  engine::Node node = 0;
  std::uint64_t base = 0;
  std::uint64_t gap_begin = 0;
  // The rest is for a streamed value, whose children have origins of their own.
  std::uint64_t end = 0;
  std::optional<Site> last_child = {};
};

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
    for (const TextOrigin& origin : other.origins) origins.emplace_back(origin).node += tree.length();
    tree.append_copy(other.tree, 0, other.tree.length());
  }

  void rewind(engine::Tree::Mark mark) {
    tree.rewind(mark);
    while (!stand_ins.empty() && stand_ins.back().node >= tree.length()) stand_ins.pop_back();
    while (!origins.empty() && origins.back().node >= tree.length()) origins.pop_back();
  }

  engine::Tree tree;
  std::vector<StandIn> stand_ins;   // The stand-ins are in document order, and none is inside another.
  std::vector<TextOrigin> origins;  // The origins are in document order.
};

}  // namespace barq::query
