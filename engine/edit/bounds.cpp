#include "engine/edit/bounds.hpp"

#include <bit>

namespace barq::engine {

LabelCounts::LabelCounts(const Pattern& pattern) : counts_(std::bit_ceil(std::size_t{pattern.nodes} * 4)) {
  add(pattern);
}

void LabelCounts::add(const Pattern& pattern) {
  if (pattern.symbol != kBar) {
    ++counts_[bucket(pattern.symbol)];
    ++total_;
  }
  if (pattern.op == Op::member) add(pattern.value());
  for (const Pattern& member : pattern.members) add(member);
  for (const Pattern& item : pattern.items) add(item);
}

std::size_t LabelCounts::missing(const Tree& tree, Node node, std::vector<std::uint32_t>& scratch) const {
  scratch = counts_;
  std::size_t missing = total_;
  for (Node at = node, end = tree.after(node); at < end; ++at) {
    if (tree.symbol(at) == kBar) continue;
    std::uint32_t& wanted = scratch[bucket(tree.symbol(at))];
    const std::uint32_t found = wanted > 0 ? 1 : 0;
    wanted -= found;
    missing -= found;
  }
  return missing;
}

}  // namespace barq::engine
