// The members of a record that a query can see, so that a reader may leave the others out of its tree.
#pragma once

#include <vector>

#include "engine/tree/wanted_label.hpp"

namespace barq::engine {

// A projection narrows only objects. Any other value is seen whole.
struct Projection {
  // Readers recurse on a projection, so its depth is limited.
  static constexpr std::size_t kMostDepth = 16;

  WantedLabel key = {};  // The key under which this value stands in the object above.
  bool is_whole = false;
  std::vector<Projection> members = {};

  const Projection* find(std::string_view padded_key) const {
    for (const Projection& member : members) {
      if (member.key.is(padded_key)) return &member;
    }
    return nullptr;
  }
};

}  // namespace barq::engine
