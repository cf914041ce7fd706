// The top-down matcher, for the whole exact language. After "Tree Pattern Matching Algorithm Using a Succinct Data
// Structure" (Itokawa, Wada, Ishii, Uchida), with `**` and `...` in the place of its variables.
//
// It works in two halves. `holds` (top_down_check.hpp) decides a pattern under given values of its variables, in
// polynomial time. `generate` (top_down_bind.hpp) proposes values, by walking the pattern and giving each free variable
// the node at hand, and `holds` then checks the whole pattern. So the order of writing never matters.
//
// `generate` does not go into optional parts. A variable that is repeated only in those is chosen afterwards, from all
// that it could stand for and from nothing at all.
//
// Joins. `{a: [..., $x, ...], b: [..., $x, ...]}` scans b once for each item of a, which is quadratic. So once choosing
// has taken some steps, a long list is scanned one last time, with all variables free: wherever the part could stand,
// the values that it would bind there are hashed, and the pair of hash and place goes into a sorted table. From then
// on, a scan under given values is a lookup of their hash. Three things keep that right:
//
// - With its variables free, a part matches wherever it would with any values, so no place is missed.
// - The hash is only of variables that every match of the part binds. In `![..., $x | 0, ...]` that is none.
// - The table only proposes places, and each is checked.
#pragma once

#include <array>
#include <map>
#include <span>
#include <stdexcept>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "engine/base/function_ref.hpp"
#include "engine/base/scratch.hpp"
#include "engine/match/bipartite.hpp"
#include "engine/match/label_table.hpp"
#include "engine/match/label_tests.hpp"
#include "engine/match/pattern.hpp"
#include "engine/tree/repeats.hpp"

namespace barq::engine {

// The subject of each variable, or kNoNode.
using Binding = std::vector<Subject>;

// Steps allowed for choosing variables at one value: a fixed amount, and more for each node in it.
constexpr std::uint64_t kWorkLimit = 50'000'000;
constexpr std::uint64_t kWorkPerNode = 100;

struct WorkLimitExceeded : std::runtime_error {
  explicit WorkLimitExceeded(Node at, const std::string& cause = kTooManyCombinations)
      : std::runtime_error(cause), node(at) {}

  static constexpr const char* kTooManyCombinations =
      "work limit exceeded: the pattern's variables have too many combinations in this value";
  Node node;
};

class RowFinder;

template <Navigable View>
class TopDown {
 public:
  // Only nodes from `first` on may be asked about.
  void start(const View& view, Node first = 0);

  // A free variable matches anything here, and so does a negation that mentions one.
  bool holds(const Pattern& pattern, Subject subject);

  // Whether some choice for the free variables makes the pattern hold.
  bool matches(const Pattern& pattern, Subject subject);

  // Appends the distinct choices, at most `most` of them, and gives their number. Each is `variables` subjects long. A
  // variable that may be absent is left so.
  std::size_t find_bindings(const Pattern& pattern, Subject subject, std::size_t variables, std::size_t most,
                            std::vector<Subject>& bindings);

  // Whether the last call of `find_bindings` has met equal values at different places.
  bool has_merged_places() const { return has_merged_places_; }

  // The distinct values that a free variable could stand for, and perhaps more. If it need not have any, the first is
  // kNoNode, which equals nothing.
  std::vector<Subject> values_for(std::size_t variable, const Pattern& pattern, Subject subject);

  bool has_forbidden_member(const Pattern& container, Siblings members);

  // A variable has the given value for as long as its Assumption lives.
  class Assumption {
   public:
    Assumption(TopDown& matcher, std::size_t variable, Subject subject) : matcher_(matcher), variable_(variable) {
      assert((matcher.bound_ & only(variable)) == 0);
      matcher.values_[variable] = subject;
      matcher.bound_ |= only(variable);
    }
    ~Assumption() { matcher_.bound_ &= ~only(variable_); }
    Assumption(const Assumption&) = delete;
    Assumption& operator=(const Assumption&) = delete;

   private:
    TopDown& matcher_;
    std::size_t variable_;
  };

  // While this guard lives, variables are being chosen for `node`: work is limited, and wide lists are hashed for
  // joins.
  class Choosing {
   public:
    Choosing(TopDown& matcher, Node node) : matcher_(matcher), outermost_(matcher.choosing_for_ == kNoNode) {
      if (!outermost_) return;
      matcher.choosing_for_ = node;
      matcher.steps_ = 0;
      matcher.step_limit_ = kWorkLimit + kWorkPerNode * matcher.view_->size(node);
    }
    ~Choosing() {
      if (outermost_) matcher_.stop_choosing();
    }
    Choosing(const Choosing&) = delete;
    Choosing& operator=(const Choosing&) = delete;

   private:
    TopDown& matcher_;
    bool outermost_;
  };

  void spend(std::uint64_t steps = 1) {
    steps_ += steps;
    if (steps_ > step_limit_) throw WorkLimitExceeded(choosing_for_);
  }

  Repeats<View>& repeats() { return repeats_; }
  VariableSet bound() const { return bound_; }
  const View& view() const { return *view_; }

 private:
  friend class RowFinder;

  // The rest of the search after a choice, which returns true to end the search.
  using Next = FunctionRef<bool()>;

  // Adjacent parts of a pattern that look for a place among siblings, or anywhere in a subtree.
  struct Sequence {
    std::span<const Pattern> patterns;
    bool at_end = false;  // The parts must take the last siblings.
    bool anywhere_below = false;
  };

  // The places of a sequence, sorted by the hash of what it binds there.
  using Join = std::vector<std::pair<std::uint64_t, Node>>;

  // A plain scan beats a hash table until this many steps have been spent on a value, and on lists this short.
  static constexpr std::uint64_t kStepsBeforeJoins = 512;
  static constexpr Node kWide = 32;
  // For more unordered parts than this, sorting the siblings by their labels beats a scan for each part.
  static constexpr std::size_t kMostScannedParts = 24;

  bool holds_name(const Pattern& name, Node node);
  bool holds_member(const form::Member& member, Node key);
  bool holds_test(const Pattern& test, Subject subject);
  bool holds_comparison(const form::VariableComparison& comparison, Subject subject) const;
  bool has_qualified_name(const Pattern& pattern, Node node);
  bool holds_below(const Pattern& deep, Node node);
  bool holds_container(const Pattern& container, Node node);
  bool holds_children(const Pattern& container, Node node);
  bool allows_all_members(const Pattern& container, Siblings members);
  bool holds_with_optional_items(const form::Container& container, Siblings items);
  bool holds_unordered(std::span<const Pattern> patterns, Siblings siblings, bool compete);
  bool holds_distinct_keys(std::span<const Pattern> members, Siblings siblings);
  bool holds_many_unordered(std::span<const Pattern> patterns, Siblings siblings, bool compete);
  Node end_of_sequence(std::span<const Pattern> patterns, Node start, Node end);
  Node end_of_first_fit(const Pattern& container, ItemGroup group, Siblings items, Node from);
  bool uses_joins(Siblings siblings) const {
    return steps_ > kStepsBeforeJoins && choosing_for_ != kNoNode && siblings.end - siblings.first > kWide;
  }
  template <class Visit>
  bool any_place(const Sequence& sequence, Siblings siblings, Node from, const Visit& visit);
  template <class Visit>
  bool any_scanned_place(const Sequence& sequence, Siblings siblings, Node from, const Visit& visit);

  bool solve(const Pattern& pattern, Subject subject, VariableSet wanted, Next next);
  bool choose_the_rest(const Pattern& pattern, Subject subject);
  void propose_values(VariableSet variable, const Pattern& pattern, Subject subject, std::vector<Subject>& values);
  bool needs_choice(const Pattern& pattern) const { return (pattern.facts.binds & wanted_ & ~bound_) != 0; }
  bool is_chosen_by_own_members(const Pattern& pattern, Subject subject) const;
  bool generate(const Pattern& pattern, Subject subject, Next next);
  bool lacks_equal_children(const Pattern& container, Subject subject) const;
  bool generate_all(std::span<const Pattern> patterns, Subject subject, Next next);
  bool generate_container(const Pattern& container, Node node, Next next);
  bool generate_unordered(std::span<const Pattern> patterns, std::size_t index, Siblings siblings, bool compete,
                          Next next);
  bool generate_groups(const Pattern& container, std::size_t index, Siblings items, Node from, Next next);
  bool generate_sequence(std::span<const Pattern> patterns, Node start, Node end, FunctionRef<bool(Node)> next);
  bool generate_anywhere(const Sequence& sequence, Siblings siblings, Node from, FunctionRef<bool(Node)> next);
  const Join& join_for(const Sequence& sequence, Siblings siblings, VariableSet key);
  std::uint64_t hash_values(VariableSet variables);
  // Gives the number of this choice of values, and whether the choice is new.
  std::pair<std::uint32_t, bool> note_choice(Interner& seen, VariableSet variables, const Subject* values);
  void stop_choosing();

  static VariableSet binds_of(const Sequence& sequence) {
    VariableSet binds = 0;
    for (const Pattern& pattern : sequence.patterns) binds |= pattern.facts.binds;
    return binds;
  }

  const View* view_ = nullptr;
  Node first_ = 0;
  Repeats<View> repeats_;
  std::array<Subject, kMaxVariables> values_{};  // Only those of the bound variables mean anything.
  VariableSet bound_ = 0;
  VariableSet wanted_ = 0;  // The variables that need a value. Any other is left free.
  bool has_merged_places_ = false;
  Node choosing_for_ = kNoNode;
  std::uint64_t steps_ = 0;
  std::uint64_t step_limit_ = ~std::uint64_t{0};
  ScratchStack<Bipartite> matchings_;
  ScratchStack<LabelTable> label_tables_;
  ScratchStack<Interner> seen_choices_;
  ScratchStack<std::vector<char>> reached_items_;
  std::vector<std::uint32_t> choice_;
  // The joins and the verdicts last while variables are being chosen for one value.
  std::map<std::tuple<std::uint32_t, Node, VariableSet>, Join> joins_;  // By part, first sibling and hashed variables.
  std::unordered_map<std::uint64_t, bool> verdicts_;  // By container and node, where no bound variable plays a part.
  // For each `**`, and each position tried: how far on the next match is at the least, plus one.
  std::unordered_map<std::uint32_t, std::vector<Node>> distances_to_match_;
};

}  // namespace barq::engine
