// Chapter 5 of "(Nonlinear) Tree Pattern Indexing and Backward Matching" (Trávníček): Horspool on a linear tree.
// Its variants differ only in the notation and in the end of the pattern that is compared first.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "engine/papers/notation.hpp"

namespace barq::engine {

// Which end of the pattern is compared first. The window moves towards that end.
enum class WindowEnd : std::uint8_t { last, first };

template <class S>
class BackwardMatcher {
 public:
  // Without bars, a hole can be skipped only from its root's side: the anchor
  // must be the first symbol in prefix notation and the last in postfix notation.
  BackwardMatcher(Linear<S> pattern, Notation notation, WindowEnd anchor)
      : reading_(pattern.symbols.begin(), pattern.symbols.end()),
        step_(anchor == WindowEnd::first ? 1 : kNoNode),
        has_bars_(has_bars(notation)),
        enters_by_bar_((anchor == WindowEnd::first) == is_postfix(notation)) {
    if (anchor == WindowEnd::last) std::reverse(reading_.begin(), reading_.end());
    const auto length = static_cast<Node>(reading_.size());
    first_hole_ = length;
    shifts_.fill(length);
    for (Node at = length - 1; at > 0; --at) {
      if (is_hole(reading_[at])) {
        first_hole_ = at;
      } else {
        shifts_[bucket(reading_[at])] = at;
      }
    }
  }

  // The bad-character shift: the least distance from the anchor at which an occurrence can hold this symbol.
  Node shift(S symbol) const {
    // Inside a hole, the symbol that ends a subtree comes after that subtree's start and all its children.
    const auto arity = static_cast<Node>(std::uint64_t{symbol} >> 32);
    return std::min(shifts_[bucket(symbol)], enters_subtree(symbol) ? first_hole_ : first_hole_ + 1 + 2 * arity);
  }

  // No shift is longer than this, apart from the bonus for arity.
  Node longest_shift() const { return first_hole_; }

  // Appends the anchor's position in each occurrence, in the order in which the window passes them.
  void find(Linear<S> subject, std::vector<Node>& anchors) const {
    const auto end = static_cast<Node>(subject.symbols.size());
    const auto length = static_cast<Node>(reading_.size());
    if (length > end) return;
    // Positions wrap around below zero, so one comparison guards both ends.
    for (Node at = step_ == 1 ? end - length : length - 1; at < end; at -= step_ * shift(subject.symbols[at])) {
      if (subject.symbols[at] == reading_[0] && occurs_at(subject, at)) anchors.push_back(at);
    }
  }

 private:
  static bool is_hole(S symbol) { return symbol == kHole || symbol == kHoleBar; }
  static std::size_t bucket(S symbol) { return (std::uint64_t{symbol} * 0x9E3779B97F4A7C15) >> 56; }

  bool enters_subtree(S symbol) const { return !has_bars_ || (static_cast<Symbol>(symbol) == kBar) == enters_by_bar_; }

  bool occurs_at(Linear<S> subject, Node at) const {
    for (std::size_t own = 0; own < reading_.size(); ++own) {
      if (at >= subject.symbols.size()) return false;
      if (reading_[own] == subject.symbols[at]) {
        at += step_;
      } else if (is_hole(reading_[own]) && enters_subtree(subject.symbols[at])) {
        at = subject.jumps[at];
        if (has_bars_) ++own;
      } else {
        return false;
      }
    }
    return true;
  }

  std::vector<S> reading_;  // The pattern in the order of comparison.
  Node step_;
  bool has_bars_;
  bool enters_by_bar_;
  Node first_hole_ = 0;
  std::array<Node, 256> shifts_{};
};

}  // namespace barq::engine
