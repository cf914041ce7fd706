#include "engine/index/suffix_array.hpp"

#include <algorithm>
#include <numeric>

namespace barq::engine {
namespace {

// A suffix "rises" if it is smaller than the next one; a valley is one that rises after one that does not.
class InducedSorter {
 public:
  InducedSorter(Letters text, std::uint32_t alphabet) : text_(text), rises_(text.size()), buckets_(alphabet + 1) {
    for (std::size_t at = text.size() - 1; at-- > 0;) {
      rises_[at] = text[at] < text[at + 1] || (text[at] == text[at + 1] && rises_[at + 1]);
    }
    for (const std::uint32_t letter : text) ++buckets_[letter + 1];
    std::partial_sum(buckets_.begin(), buckets_.end(), buckets_.begin());
  }

  std::vector<Node> sort() {
    std::vector<Node> valleys;
    for (Node at = 1; at < text_.size(); ++at) {
      if (is_valley(at)) valleys.push_back(at);
    }
    induce(valleys);
    if (valleys.size() > 1) induce(sort_valleys(valleys));
    return std::move(order_);
  }

 private:
  bool is_valley(std::size_t at) const { return at > 0 && rises_[at] && !rises_[at - 1]; }

  void induce(const std::vector<Node>& valleys) {
    const auto length = static_cast<Node>(text_.size());
    order_.assign(length, kNoNode);
    std::vector<Node> free(buckets_.begin() + 1, buckets_.end());
    for (auto valley = valleys.rbegin(); valley != valleys.rend(); ++valley) order_[--free[text_[*valley]]] = *valley;
    free = buckets_;
    order_[free[text_[length - 1]]++] = length - 1;
    for (Node rank = 0; rank < length; ++rank) {
      const Node before = order_[rank] - 1;
      if (before < length && !rises_[before]) order_[free[text_[before]]++] = before;
    }
    free.assign(buckets_.begin() + 1, buckets_.end());
    for (Node rank = length; rank-- > 0;) {
      const Node before = order_[rank] - 1;
      if (before < length && rises_[before]) order_[--free[text_[before]]] = before;
    }
  }

  bool same_up_to_next_valley(std::size_t left, std::size_t right) const {
    for (std::size_t step = 0; std::max(left, right) + step < text_.size(); ++step) {
      if (text_[left + step] != text_[right + step] || rises_[left + step] != rises_[right + step]) return false;
      if (step > 0 && is_valley(left + step)) return true;
    }
    return false;
  }

  // The stretches between valleys are in order now. Naming them gives a shorter text to sort.
  std::vector<Node> sort_valleys(const std::vector<Node>& valleys) {
    std::vector<std::uint32_t> name_at(text_.size() / 2 + 1);
    std::uint32_t names = 0;
    Node previous = kNoNode;
    for (const Node start : order_) {
      if (!is_valley(start)) continue;
      if (previous == kNoNode || !same_up_to_next_valley(previous, start)) ++names;
      name_at[start / 2] = names - 1;
      previous = start;
    }
    std::vector<std::uint32_t> shorter(valleys.size());
    std::ranges::transform(valleys, shorter.begin(), [&](Node valley) { return name_at[valley / 2]; });
    std::vector<Node> sorted = sort_suffixes(shorter, names);
    for (Node& rank : sorted) rank = valleys[rank];
    return sorted;
  }

  Letters text_;
  std::vector<std::uint8_t> rises_;
  std::vector<Node> buckets_;
  std::vector<Node> order_;
};

}  // namespace

std::vector<Node> sort_suffixes(Letters text, std::uint32_t alphabet) {
  return text.empty() ? std::vector<Node>() : InducedSorter(text, alphabet).sort();
}

}  // namespace barq::engine
