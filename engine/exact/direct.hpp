// Most patterns with variables leave nothing to choose in most values: each part has just one child that it could take.
// Then one walk decides the match and binds the variables, with no going back.
//
//   {id: $x, user: {id: $x, ...}, ...}       step 0  container   gives step 1 the value of `id`, and 2 that of `user`
//                                                 1  bind x
//                                                 2  container   gives step 3 the value of `id`
//                                                 3  compare x
//
// Each step is about one subject, which an earlier step has chosen for it. A part without variables is one step,
// whatever is in it. Where a part has several children to choose from, as with a repeated key, the walk gives up and
// leaves the value to the top-down matcher.
#pragma once

#include "engine/exact/tree_matcher.hpp"

namespace barq::engine {

// Immutable. It points into the pattern, which must have been analysed.
class DirectPattern {
 public:
  // Nothing if the pattern has no variable, or one in a part that is optional, negated, or may stand in several places.
  static std::optional<DirectPattern> compile(const Pattern& pattern);

 private:
  friend class DirectMatcher;

  static constexpr std::size_t kMostSteps = 63;
  static constexpr std::size_t kMostPartsBySymbol = 16;

  enum class Action : std::uint8_t { nothing, bind, compare, test, label, same_subject, container };
  // How the items of a container find their children.
  enum class Placing : std::uint8_t { by_symbol, in_order, in_order_with_more, alone };

  // The steps for the parts directly inside it follow each other from `first`: name, members, items; or operands.
  struct Step {
    const Pattern* pattern;
    Symbol symbol = kBar;       // That of the child that it needs, which for a member is the key.
    std::string_view key = {};  // A member's. Its step is about the value.
    Action action = Action::nothing;
    Placing placing = Placing::by_symbol;
    std::uint8_t variable = 0;
    std::uint8_t first = 0;
    std::uint8_t members = 0;
    std::uint8_t items = 0;
  };

  bool expand(std::size_t number, VariableSet& bound);
  bool expand_container(Step& step);
  bool have_distinct_symbols(std::size_t first) const;

  std::vector<Step> steps_;
};

// It holds working memory, so each thread needs its own.
class DirectMatcher {
 public:
  enum class Verdict : std::uint8_t { no, yes, undecided };

  explicit DirectMatcher(TreeMatcher& exact) : exact_(exact) {}

  // To be called when `exact` has started on another tree.
  void forget() { matched_ = nullptr; }

  // Asking again for the last match costs nothing.
  Verdict match(const DirectPattern& pattern, Node value) {
    return matched_ == &pattern && subjects_[0] == value ? Verdict::yes : walk(pattern, value);
  }

  // After a yes, one place of each variable.
  std::span<const Subject> binding(std::size_t variables) const { return {binding_.data(), variables}; }

 private:
  using Step = DirectPattern::Step;

  Verdict walk(const DirectPattern& pattern, Node value);
  Verdict enter(const Step* steps, const Step& step, Subject subject);
  Verdict place_by_symbol(const Step* steps, std::size_t first, std::size_t count, Siblings children, bool allows_more);
  Verdict place_in_order(const Step& step, std::size_t first, Siblings items);

  TreeMatcher& exact_;
  const DirectPattern* matched_ = nullptr;
  std::array<Subject, DirectPattern::kMostSteps + 1> subjects_{};  // Of each step, and one to spare.
  std::array<Subject, kMaxVariables> binding_{};
};

}  // namespace barq::engine
