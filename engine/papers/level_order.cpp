#include "engine/papers/level_order.hpp"

#include <algorithm>

namespace barq::engine {
namespace {

bool has_items(const Pattern& pattern) {
  return pattern.is_container_of(Kind::array) || pattern.is_container_of(Kind::element);
}

bool ends_in_only_gap(const Pattern& pattern) {
  if (!has_items(pattern)) return true;
  const form::Container& list = pattern.container();
  return !list.is_unordered && list.gaps.back() && std::ranges::count(list.gaps, 1) == 1 &&
         std::ranges::all_of(list.items, ends_in_only_gap);
}

}  // namespace

bool is_tree_top(const Pattern& pattern) {
  return has_items(pattern) && ends_in_only_gap(pattern) && !any_part(pattern, may_be_left_out);
}

LevelOrderMatcher::LevelOrderMatcher(const Pattern& tree_top) : steps_(1) {
  std::vector<const Pattern*> queue{&tree_top};
  for (std::size_t index = 0; index < queue.size(); ++index) {
    steps_[index].symbol = queue[index]->facts.symbol;
    steps_[index].first_child = queue.size();
    if (!has_items(*queue[index])) continue;
    const std::vector<Pattern>& items = queue[index]->container().items;
    steps_[index].children = items.size();
    for (const Pattern& item : items) {
      queue.push_back(&item);
      steps_.emplace_back().parent = index;
    }
  }
  for (std::size_t base = 1; base < steps_.size(); ++base) link_from(base);
}

// Lays the pattern over its own subtree at `base`. Where they first differ, a mismatch may be the overlay's match.
void LevelOrderMatcher::link_from(std::size_t base) {
  std::vector<std::size_t> images;
  for (std::size_t index = 0; index < steps_.size(); ++index) {
    std::size_t image = base;
    if (index > 0) {
      const Step& parent_image = steps_[images[steps_[index].parent]];
      const std::size_t rank = index - steps_[steps_[index].parent].first_child;
      if (rank >= parent_image.children) return;
      image = parent_image.first_child + rank;
    }
    if (steps_[index].symbol != kBar && steps_[index].symbol != steps_[image].symbol) {
      if (images.size() > steps_[image].inherited.size()) steps_[image].inherited = images;
      return;
    }
    images.push_back(image);
  }
}

Node LevelOrderMatcher::locate(const Tree& tree, const std::vector<Node>& met, std::size_t index) const {
  const std::size_t parent = steps_[index].parent;
  const Node node =
      index == steps_[parent].first_child ? children_of(tree, met[parent]).items.first : tree.after(met[index - 1]);
  return tree.kind(node) == Kind::bar ? kNoNode : node;
}

void LevelOrderMatcher::find(const Tree& tree, std::vector<Node>& heads) const {
  std::vector<Node> met;
  std::vector<bool> tried;
  for (Node head = 0; head < tree.length(); ++head) {
    if (steps_[0].symbol == kBar ? !is_container(tree.kind(head)) : tree.symbol(head) != steps_[0].symbol) continue;
    if (!tried.empty() && tried[head]) continue;
    met.resize(steps_.size());
    met[0] = head;
    std::size_t index = 1;
    while (index > 0 && index < steps_.size()) {
      const Step& step = steps_[index];
      met[index] = locate(tree, met, index);
      if (met[index] != kNoNode && (step.symbol == kBar || step.symbol == tree.symbol(met[index]))) {
        ++index;
        continue;
      }
      index = step.inherited.size();
      if (index == 0) break;
      for (std::size_t done = 0; done < index; ++done) met[done] = met[step.inherited[done]];
      tried.resize(tree.length());
      if (tried[met[0]]) index = 0;
      tried[met[0]] = true;
    }
    if (index > 0) heads.push_back(met[0]);
  }
}

}  // namespace barq::engine
