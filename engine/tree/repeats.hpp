// The subtree repeats table: equal subtrees, and only those, get the same number.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "engine/base/interner.hpp"
#include "engine/text/decimal.hpp"
#include "engine/tree/navigation.hpp"

namespace barq::engine {

// A view may bring a finished table for its containers, as an index does.
template <class View>
concept HasRepeats = requires(const View& view, Node node) {
  { view.has_repeats() } -> std::same_as<bool>;
  { view.repeat(node) } -> std::same_as<std::uint32_t>;
};

// Numbers are computed for the subtrees that are asked about, without recursion.
template <Navigable View>
class Repeats {
 public:
  // Only nodes from `first` on may be asked about.
  void start(const View& view, Node first = 0) {
    classes_.clear();
    continue_with(view, first);
  }

  // Like `start`, but subtrees that equal earlier ones keep their numbers.
  void continue_with(const View& view, Node first = 0) {
    view_ = &view;
    first_ = first;
    known_.clear();
  }

  bool equal(Subject left, Subject right) {
    if (left == right) return true;
    if (!is_name(right) && !view_->may_equal(left, right)) return false;
    const Kind kind = subject_kind(*view_, left);
    if (kind != subject_kind(*view_, right)) return false;
    if (is_container(kind)) return view_->size(left) == view_->size(right) && id(left) == id(right);
    const auto left_text = view_->text(node_of(left));
    const auto right_text = view_->text(node_of(right));
    return left_text == right_text || (kind == Kind::number && std::is_eq(compare_numbers(left_text, right_text)));
  }

  std::uint32_t id(Subject subject) {
    const Kind kind = subject_kind(*view_, subject);
    if (is_scalar(kind)) return scalar_id(kind, node_of(subject));
    if constexpr (HasRepeats<View>) {
      if (view_->has_repeats()) return view_->repeat(subject) | kNameFlag;
    }
    const Node end = view_->after(subject);
    if (known_.size() < end - first_) known_.resize(end - first_, kUnknown);
    if (known_[subject - first_] == kUnknown) {
      // Children stand after their parents, so a backward pass meets them first.
      for (Node node = end; node-- > subject;) {
        if (known_[node - first_] == kUnknown && view_->kind(node) != Kind::bar) known_[node - first_] = compute(node);
      }
    }
    return known_[subject - first_];
  }

 private:
  static constexpr std::uint32_t kUnknown = ~std::uint32_t{0};

  std::uint32_t scalar_id(Kind kind, Node node) {
    key_.assign(1, static_cast<char>(kind));
    if (kind == Kind::number) {
      append_canonical_number(key_, view_->text(node));
    } else {
      key_ += view_->text(node);
    }
    return classes_.id(key_);
  }

  void append_sized(std::string_view text) {
    append_raw(key_, static_cast<std::uint32_t>(text.size()));
    key_ += text;
  }

  std::uint32_t compute(Node node) {
    const Kind kind = view_->kind(node);
    if (is_scalar(kind)) return scalar_id(kind, node);
    children_.clear();
    std::ptrdiff_t members = 0;
    // In a damaged index a subtree may reach past its parent's.
    const Node end = std::min(view_->children_end(node), first_ + static_cast<Node>(known_.size()));
    for (Node child = node + 1; child < end; child = view_->after(child)) {
      children_.push_back(known_[child - first_]);
      members += view_->kind(child) == Kind::key ? 1 : 0;
    }
    std::sort(children_.begin(), children_.begin() + members);
    key_.assign(1, static_cast<char>(kind));
    append_sized(view_->text(node));
    const Namespace* name_space = view_->name_space(node);
    append_sized(name_space == nullptr ? std::string_view() : name_space->uri);
    key_ += bytes_of(children_);
    return classes_.id(key_);
  }

  const View* view_ = nullptr;
  Node first_ = 0;
  Interner classes_;
  std::vector<std::uint32_t> known_;
  std::vector<std::uint32_t> children_;
  std::string key_;
};

}  // namespace barq::engine
