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
    syntax_as_text,  // A literal was meant as a pattern, as in x="$id".
    other_type,
    in_array,  // The value is an array, and an item of it matches.
    near_text,
    other_value,
    other_value_and_type,
    forbidden,
    missing,
    variables,
    not_tried,  // --root or --at leaves the value out.
  };

  Type type;
  // This part of the pattern fails. For a wrong name, it is the member or element that has the name.
  const engine::Pattern* part;
  // This value, key or element is at fault. For a missing child, it is the parent.
  engine::Node node;
  engine::Node child = engine::kNoNode;  // This child of the node is extra or forbidden.
};

std::size_t cost_of(const Flaw& flaw);

class FlawFinder {
 public:
  // All later calls are about this tree, until the next start.
  void start(const engine::Tree& tree);
  // The finder gives up after some millions of steps in all, so that a hint never takes long.
  bool is_exhausted() const { return steps_left_ == 0; }

  // Gives no flaws if the value matches. The result is valid until the next call.
  const std::vector<Flaw>& find(const engine::Pattern& pattern, engine::Node value);

  // If a string literal looks like the syntax of a pattern, gives that pattern, and otherwise an empty text.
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

// Puts the flaw in words, and says how to mend it.
Cause explain_flaw(const Flaw& flaw, const engine::Tree& tree, FlawFinder& finder);

}  // namespace barq::query
