// The depth-first unary degree sequence, as in "Tree Pattern Matching Algorithm Using a Succinct Data Structure"
// (Itokawa, Wada, Ishii, Uchida): two bits for each node, and a small directory for rank, select and find-close.
//
// Each node, in document order, is an opening parenthesis (1) for each child and then a closing one (0). Before them
// stand one opening parenthesis and a root that holds the forest together.
#pragma once

#include <span>

#include "engine/index/checked_bytes.hpp"
#include "engine/tree/navigation.hpp"

namespace barq::engine {

class Dfuds {
 public:
  struct Parts {
    std::string bits;     // In 64-bit words.
    std::string blocks;   // For each 256 bits, in four bytes each: the closings before it, and the least excess in it.
    std::string groups;   // The least excess in each 64 blocks.
    std::string samples;  // The block of every 128th closing.
  };

  // From the number of nodes in each subtree of a forest, in document order.
  static Parts make(std::span<const std::uint32_t> sizes);

  Dfuds() = default;
  Dfuds(Section bits, Section blocks, Section groups, Section samples)
      : bits_(bits), blocks_(blocks), groups_(groups), samples_(samples) {}

  // The number of closings before a position.
  std::size_t rank(std::size_t position) const;
  // The position of the closing that has `rank` others before it.
  std::size_t select(std::size_t rank) const;
  // The closing that matches the innermost parenthesis which is open at `position`, before which `rank` closings stand.
  std::size_t find_close(std::size_t position, std::size_t rank) const;

  // The first node past a subtree.
  Node after(Node node) const;

 private:
  struct Block {
    std::uint32_t closings_before;
    std::int32_t least_excess;
  };

  bool scan_block(std::size_t& position, std::int64_t excess, std::int64_t target) const;

  Section bits_;
  Section blocks_;
  Section groups_;
  Section samples_;
};

}  // namespace barq::engine
