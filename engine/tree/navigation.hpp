// What a matcher needs from a tree, whether that is a jump table in memory or a succinct tree in a file.
#pragma once

#include <concepts>
#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/tree/symbol.hpp"

namespace barq::engine {

// A position in document order. A node's first child is at the next position.
using Node = std::uint32_t;
constexpr Node kNoNode = ~Node{0};

// What a pattern is tried on: a node, or the name of a key or element read as a string.
using Subject = std::uint32_t;
constexpr Subject kNameFlag = Subject{1} << 31;
constexpr Subject name_of(Node node) { return node | kNameFlag; }
constexpr bool is_name(Subject subject) { return (subject & kNameFlag) != 0; }
constexpr Node node_of(Subject subject) { return subject & ~kNameFlag; }

struct Namespace {
  std::string_view prefix;
  std::string_view uri;
  bool declared = true;  // An undeclared prefix stands for a namespace of its own.
};

template <class View>
concept Navigable = requires(const View& view, Node node) {
  { view.kind(node) } -> std::same_as<Kind>;
  { view.after(node) } -> std::same_as<Node>;         // The position just past the subtree.
  { view.children_end(node) } -> std::same_as<Node>;  // The position just past the last child.
  { view.size(node) } -> std::same_as<std::uint32_t>;
  { view.text(node) } -> std::same_as<std::string_view>;
  { view.name_space(node) } -> std::same_as<const Namespace*>;
  { view.scalars() } -> std::same_as<Scalars>;
  // The last two are quick tests, which never say no where subtrees are equal.
  { view.may_equal(node, node) } -> std::same_as<bool>;
  { view.may_have_equal_children(node) } -> std::same_as<bool>;
};

template <Navigable View>
Kind subject_kind(const View& view, Subject subject) {
  return is_name(subject) ? Kind::string : view.kind(subject);
}

struct Siblings {
  Node first = 0;
  Node end = 0;
};

// A container's keys come first, then its items or content.
struct Children {
  Siblings members;
  Siblings items;
};

template <Navigable View>
Children children_of(const View& view, Node container) {
  const Node first = container + 1;
  const Node end = view.children_end(container);
  Node split = view.kind(container) == Kind::object ? end : first;
  while (split < end && view.kind(split) == Kind::key) split = view.after(split);
  return {{first, split}, {split, end}};
}

// Counts the siblings, but stops at `most`, so that a long list costs no more than the caller needs.
template <Navigable View>
std::size_t count_siblings(const View& view, Siblings siblings, std::size_t most) {
  std::size_t count = 0;
  for (Node node = siblings.first; node < siblings.end && count < most; node = view.after(node)) ++count;
  return count;
}

// Finds the ancestors of nodes that are visited in document order, in time linear in the forest at worst.
template <Navigable View>
class Ancestry {
 public:
  void start(const View& view, Node first_root) {
    view_ = &view;
    path_.assign(1, first_root);
  }

  // The path from a root down to `node`, both included.
  const std::vector<Node>& path_to(Node node) {
    while (path_.size() > 1 && view_->after(path_[path_.size() - 2]) <= node) path_.pop_back();
    while (path_.back() != node) {
      const Node next = view_->after(path_.back());
      if (next <= node) {
        path_.back() = next;
      } else {
        path_.push_back(path_.back() + 1);
      }
    }
    return path_;
  }

  Node ancestor(Node node, std::size_t levels) {
    if (levels == 0) return node;
    const auto& path = path_to(node);
    return levels < path.size() ? path[path.size() - 1 - levels] : kNoNode;
  }

 private:
  const View* view_ = nullptr;
  std::vector<Node> path_;
};

}  // namespace barq::engine
