#pragma once

#include <span>
#include <vector>

#include "engine/tree/navigation.hpp"

namespace barq::engine {

using Letters = std::span<const std::uint32_t>;

// The starts of all suffixes in sorted order, by induced sorting (Nong, Zhang, Chan). Letters are below `alphabet`.
std::vector<Node> sort_suffixes(Letters text, std::uint32_t alphabet);

// The ranks of the suffixes that start with `word`. `letter(i)` and `suffix(rank)` read the text and its array.
template <class Letter, class Suffix>
std::pair<Node, Node> suffix_range(Letters word, Node length, const Letter& letter, const Suffix& suffix) {
  const auto compare = [&](Node rank) {
    std::size_t at = suffix(rank);
    for (const std::uint32_t wanted : word) {
      if (at >= length) return -1;
      if (const std::uint32_t found = letter(at++); found != wanted) return found < wanted ? -1 : 1;
    }
    return 0;
  };
  const auto first_above = [&](Node low, int order) {
    for (Node high = length; low < high;) {
      const Node middle = low + (high - low) / 2;
      if (compare(middle) > order) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  };
  const Node first = first_above(0, -1);
  return {first, first_above(first, 0)};
}

}  // namespace barq::engine
