// Why a value does not match a pattern.
//
// Edit distance counts the differences, and takes all keys to be equally far apart. A hint has to know which difference
// is likely a slip of the user's. So this walks the pattern and the value together, and wherever a part fails it
// relaxes that part in the ways that people go wrong: it allows more children, a similar name, another type. Each
// relaxation that it needs is a *flaw*, with a cost that is low if the slip is common. The value with the least cost is
// the one that was most likely meant. The search is greedy, since a hint need not be the best.
#pragma once

#include <unordered_map>

#include "engine/match/tree_matcher.hpp"
#include "query/hints/wording.hpp"

namespace barq::query {

struct Flaw {
  enum class Type : std::uint8_t {
    extra_child,
    order,
    similar_name,
    other_name,
    syntax_as_text,  // A literal that was meant as a pattern.
    other_type,
    in_array,  // The value is an array, and an item of it matches.
    near_text,
    other_value,
    other_value_and_type,
    forbidden,
    missing,
    variables,
    not_tried,  // By --root or --at.
  };

  Type type;
  const engine::Pattern* part;           // For a name or a missing child, the member or container that has it.
  engine::Node node;                     // The value, key or element at fault. For a missing child, its parent.
  engine::Node child = engine::kNoNode;  // The one that is extra or forbidden.
};

std::size_t cost_of(const Flaw& flaw);

class FlawFinder {
 public:
  // All other calls are about this tree.
  void start(const engine::Tree& tree);
  // It gives up after some millions of steps in all, so that a hint never takes long.
  bool is_exhausted() const { return steps_left_ == 0; }

  // None if the value matches.
  const std::vector<Flaw>& find(const engine::Pattern& pattern, engine::Node value);

  // The pattern that a literal reads as, or an empty text.
  const std::string& meant_as_pattern(const engine::Pattern& literal);

 private:
  using Pattern = engine::Pattern;
  using Node = engine::Node;

  void compare(const Pattern& pattern, Node value);
  void compare_scalar(const Pattern& pattern, Node value);
  void compare_container(const Pattern& pattern, Node value);
  void compare_name(const Pattern& owner, Node node);
  bool may_be_meant(const Pattern& part, Node child);
  void compare_children(const Pattern& container, std::span<const Pattern> parts, Node parent,
                        engine::Siblings children, bool is_open);
  template <class Try>
  std::size_t keep_cheapest(std::size_t choices, const Try& try_one);
  bool holds(const Pattern& pattern, engine::Subject subject);
  void add(Flaw::Type type, const Pattern& part, Node node, Node child = engine::kNoNode) {
    flaws_.push_back({type, &part, node, child});
  }

  const engine::Tree* tree_ = nullptr;
  engine::TreeMatcher exact_;
  std::vector<Flaw> flaws_;
  std::uint64_t steps_left_ = 30'000'000;
  std::unordered_map<const Pattern*, std::string> meant_;
};

// The flaw in words, with the fix.
Cause explain_flaw(const Flaw& flaw, const engine::Tree& tree, FlawFinder& finder);

}  // namespace barq::query
