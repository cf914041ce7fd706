#include "engine/distance/bounds.hpp"

#include <bit>

namespace barq::engine {

LabelCounts::LabelCounts(const Requirement& required)
    : counts_(std::bit_ceil(std::size_t{required.origin->facts.nodes} * 4)) {
  add(required);
}

void LabelCounts::add(const Requirement& required) {
  if (required.symbol() != kBar) {
    ++counts_[bucket(required.symbol())];
    ++total_;
  }
  if (required.type != Requirement::Type::parent) return;
  for (const Requirement& child : required.children()) add(child);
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
