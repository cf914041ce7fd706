// What can be asked of one streamed value, worked out when it opens. skeleton.hpp explains the idea.
//
// A *trial* is a part of a pattern that may be tried on the value, or on its children. Those on the children are its
// *slots* if their costs have to be known: in `[..., 1, $x, ...]` the list is a trial, and `1` and `$x` are slots.
//
// A rule's *bound* is its -k. The *ceiling* is the distance of the last of the --top N so far, and otherwise unbounded.
#pragma once

#include <cstring>
#include <string>
#include <vector>

#include "query/plan/runner.hpp"
#include "query/streaming/strands.hpp"
#include "query/streaming/template_steps.hpp"

namespace barq::query {

// A part of a rule's pattern that may be tried on some value.
struct Trial {
  const Route* route;
  const engine::Pattern* pattern;
  bool is_editable;  // The part may match at a distance. Inside `|`, `&`, `!` and `**`, matching is exact.

  engine::Cost bound(engine::Cost ceiling) const {
    return is_editable ? std::clamp<engine::Cost>(ceiling, 0, route->bound) : 0;
  }
  bool operator==(const Trial&) const = default;
};

// All that the retention rules know about a child: its size, and what each of the plan's slots costs on it while the
// variables are free. It is a view of bytes, so that equal summaries are found by hashing.
class ChildSummary {
 public:
  struct Head {
    engine::Cost size;  // The child's size in nodes, but no more than just past the bound.
    // This is 1 if the child fits a slot of an unordered trial in which a variable matters. A whole word leaves no
    // padding.
    std::uint64_t may_bind_unordered;
  };
  // The head is followed by one of these for each slot that costs no more than its bound.
  struct Fit {
    std::size_t slot;
    engine::Cost cost;
  };

  explicit ChildSummary(std::string_view bytes) : bytes_(bytes) {}

  Head head() const { return read<Head>(0); }

  engine::Cost cost_of(std::size_t slot) const {
    for (std::size_t at = sizeof(Head); at < bytes_.size(); at += sizeof(Fit)) {
      if (const auto fit = read<Fit>(at); fit.slot == slot) return fit.cost;
    }
    return engine::kFar;
  }

 private:
  template <class T>
  T read(std::size_t offset) const {
    T value;
    std::memcpy(&value, bytes_.data() + offset, sizeof value);
    return value;
  }

  std::string_view bytes_;
};

// A plan does not change once it is made, so any number of threads may use it at once.
class SkeletonPlan {
 public:
  // Whether some rule can match the value itself.
  enum class Chance : std::uint8_t { never, while_narrow, always };

  // A trial on each child, whose cost goes into the child's summary.
  struct Slot {
    Trial trial;
    bool is_ordered;
    bool variable_matters;  // One of the slot's variables is repeated, or will be reported.
  };

  // An array or element with `...` among its items. Those are the slots from `first_slot` on.
  struct OrderedTrial {
    Trial trial;
    std::size_t first_slot;
    bool variable_matters;
  };

  struct Context {
    bool is_record;
    bool wants_bindings;
    const SkeletonPlan* parent;         // The plan of the value around this one, if its children still matter there.
    std::span<const Strand> ends = {};  // The strands that select the value.
    bool fills_templates = false;
  };

  // `header` is the value without children, under its key if it has one. The runner must have started on it.
  SkeletonPlan(const Plan& plan, const engine::Tree& header, Runner& runner, const Context& context);

  // Gives the bytes of a ChildSummary. The runner must have started on the tree.
  void summarise(Runner& runner, const engine::Tree& tree, engine::Node child, engine::Cost ceiling,
                 std::string& summary, bool is_streamed = false) const;

  Chance chance() const { return chance_; }
  // Whether a variable or a path in a template may stand for the value.
  bool may_be_bound() const { return may_be_bound_ || template_steps_.needs_whole_value(); }
  // Whether a variable that is compared with something may stand for the value, or for one around it.
  bool keeps_all() const { return keeps_all_; }
  // The most edits that can be made to the value's children, or paid for by its size.
  std::size_t most_edits(engine::Cost ceiling) const {
    return static_cast<std::size_t>(std::clamp<engine::Cost>(ceiling, 0, bound_));
  }

  // The most children that one trial of each kind names, or nothing if there is no such trial.
  std::optional<std::size_t> closed_width() const { return closed_width_; }
  std::optional<std::size_t> unordered_width() const { return unordered_width_; }

  const std::vector<OrderedTrial>& ordered_trials() const { return ordered_trials_; }
  const Slot& slot(std::size_t number) const { return slots_[number]; }
  const TemplateSteps& template_steps() const { return template_steps_; }
  // In a summary, each step has a slot after those of the trials, whose cost says what the step finds.
  TemplateSteps::Finds finds_of_step(std::size_t step, const ChildSummary& summary) const {
    const engine::Cost cost = summary.cost_of(slots_.size() + step);
    return cost == engine::kFar ? TemplateSteps::Finds::nothing : static_cast<TemplateSteps::Finds>(cost);
  }
  // How many later children must be seen before one is kept or dropped.
  std::size_t lookahead() const { return lookahead_; }

 private:
  class Builder;

  void try_slot(std::size_t slot, Runner& runner, const engine::Tree& tree, engine::Node child, engine::Cost ceiling,
                ChildSummary::Head& head, std::string& summary) const;

  Chance chance_ = Chance::never;
  bool may_be_bound_ = false;
  bool keeps_all_ = false;
  engine::Cost bound_ = 0;
  std::optional<std::size_t> closed_width_;
  std::optional<std::size_t> unordered_width_;
  std::vector<OrderedTrial> ordered_trials_;
  std::size_t lookahead_ = 0;
  TemplateSteps template_steps_;

  // All the trials on children. A child that is streamed too makes its own plan from these.
  std::vector<Trial> child_trials_;
  std::vector<Slot> slots_;  // The slots of the trials that are not closed.
  // An exact member is tried only on the children with its key, so that a wide pattern takes no quadratic time.
  std::vector<std::pair<std::string_view, std::size_t>> slots_by_key_;
  std::vector<std::size_t> slots_for_any_key_;
};

}  // namespace barq::query
