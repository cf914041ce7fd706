// Most patterns with variables leave nothing to choose in most values: each part has just one child that it could take.
// Then one walk decides the match and binds the variables, with no going back.
//
//   {id: $x, user: {id: $x, ...}, ...}       part 0  container   gives part 1 the value of `id`, and 2 that of `user`
//                                                 1  nothing     is the place of x
//                                                 2  container   gives part 3 the value of `id`
//                                                 3  compare     with part 1
//
// Each part is about one subject, which an earlier part has chosen for it. What has no variables is one part, whatever
// is in it. Where a part has several children to choose from, as with a repeated key, the walk gives up and leaves the
// value to the top-down matcher.
#pragma once

#include "engine/match/tree_matcher.hpp"
#include "engine/tree/wanted_label.hpp"

namespace barq::engine {

// A DirectPattern never changes. It points into the pattern, which must have been analysed.
class DirectPattern {
 public:
  // `variables` is the number that the rule has. Gives nothing if the pattern lacks one of them, is too large, or can
  // leave a choice in a way that the walk does not follow, as `|`, `**`, an optional part or `...` before an item do.
  static std::optional<DirectPattern> compile(const Pattern& pattern, std::size_t variables);

 private:
  friend class DirectMatcher;

  using Number = std::uint8_t;           // The number of a part.
  static constexpr Number kNoPart = 63;  // With this number, a set of parts still fits one word.
  static constexpr std::size_t kMostPartsBySymbol = 16;

  enum class Action : std::uint8_t { nothing, compare, test, same_subject, container };
  // How the items of a container find their children.
  enum class Placing : std::uint8_t { by_symbol, in_order, in_order_with_more, alone };

  struct Part {
    const Pattern* pattern;
    Symbol symbol = kBar;                  // The symbol of the child to take; for a member, of the key.
    WantedLabel key = {};                  // A member's key. The part's subject is the member's value.
    std::optional<WantedLabel> name = {};  // An element's name, if that is a literal and so needs no part.
    Action action = Action::nothing;
    Placing placing = Placing::by_symbol;
    // The parts directly inside this part follow each other from `first` on: the name, the members and the items, or
    // the operands, which count as items. For a comparison, `first` is the part to compare with.
    Number first = 0;
    Number members = 0;
    Number items = 0;
  };

  bool expand(Number number);
  bool expand_container(Part& part);
  bool have_distinct_symbols(std::size_t first) const;

  std::vector<Part> parts_;
  std::vector<Number> steps_;   // The parts that have something to do.
  std::vector<Number> places_;  // For each variable, the part that binds it.
};

// A DirectMatcher holds working memory, so each thread needs its own.
class DirectMatcher {
 public:
  enum class Verdict : std::uint8_t { no, yes, undecided };

  explicit DirectMatcher(TreeMatcher& exact) : exact_(exact) {}

  // Must be called when `exact` has started on another tree.
  void forget() { matched_ = nullptr; }

  // Asking again for the last match costs nothing.
  Verdict match(const DirectPattern& pattern, Node value) {
    return matched_ == &pattern && subjects_[0] == value ? Verdict::yes : walk(pattern, value);
  }

  // After a verdict of yes, gives one place for each variable. The span lasts until the next call.
  std::span<const Subject> binding();

 private:
  using Part = DirectPattern::Part;

  Verdict walk(const DirectPattern& pattern, Node value);
  Verdict enter(const Part* parts, const Part& part, Subject subject);
  Verdict place_by_symbol(const Part* parts, std::size_t first, std::size_t count, Siblings children, bool allows_more);
  Verdict place_in_order(const Part& part, std::size_t first, Siblings items);

  TreeMatcher& exact_;
  const DirectPattern* matched_ = nullptr;
  std::array<Subject, DirectPattern::kNoPart + 1> subjects_{};
  std::array<Subject, kMaxVariables> binding_{};
};

}  // namespace barq::engine
