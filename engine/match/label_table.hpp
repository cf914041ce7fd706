#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "engine/match/pattern.hpp"
#include "engine/tree/navigation.hpp"

namespace barq::engine {

// Siblings by a hash of their whole label. Symbols would not do: keys that differ only in the middle share one.
class LabelTable {
 public:
  struct Entry {
    std::size_t hash;
    Node node;
  };

  template <Navigable View>
  void assign(const View& view, Siblings siblings) {
    entries_.clear();
    for (Node node = siblings.first; node < siblings.end; node = view.after(node))
      entries_.push_back({hash_of(view.text(node)), node});
    std::ranges::sort(entries_, {}, &Entry::hash);
  }

  std::size_t size() const { return entries_.size(); }

  // Gives all the siblings that have the label, and perhaps others with the same hash.
  std::span<const Entry> find(std::string_view label) const {
    const std::size_t hash = hash_of(label);
    return {std::ranges::lower_bound(entries_, hash, {}, &Entry::hash),
            std::ranges::upper_bound(entries_, hash, {}, &Entry::hash)};
  }

  // The label of every node that matches, or null if they can differ.
  static const std::string* fixed_label(const Pattern& pattern) {
    if (pattern.op() == Op::literal) return &pattern.label();
    return pattern.name() != nullptr && pattern.name()->is_fixed_name() ? &pattern.name()->label() : nullptr;
  }

 private:
  static std::size_t hash_of(std::string_view label) { return std::hash<std::string_view>()(label); }

  std::vector<Entry> entries_;
};

}  // namespace barq::engine
