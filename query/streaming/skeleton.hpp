// Matching a container that is too large to hold.
//
// Its children go by once, in order. Most of them make no difference to any pattern: to decide `[..., 1, 2, ...]` on
// a million numbers, a 1 and the 2 after it are enough. So only a *skeleton* is kept, which is the container with a few
// of its children, and when the container closes the ordinary matchers run on that. Streaming has no matcher of its
// own, only rules for what to keep.
//
// The invariant: every pattern that can be tried on the value has the same distance, within the bound, from the
// skeleton as from the value, for all values of its variables. The children that a variable can take are all there,
// so the bindings are the same too. tests/unit/skeleton_test.cpp checks just this.
//
// The plan (skeleton_plan.hpp) lists those patterns as *trials*, and sums each child up by what the trials' parts cost
// on it. With k edits allowed, a child is kept if one of three retention rules asks for it:
//
// - Closed, for a trial without `...` that names w children: the first w + k + 1. With that many it cannot match,
//   and with fewer the skeleton is the whole value.
// - Unordered, for an open object, a list under -p, and `**`: the first w children of each summary, since no trial can
//   use more and they can stand in for each other; and every child that a variable can take.
// - Ordered, for a list with `...`: every child that a variable can take. The others are kept only until the
//   alignments (alignments.hpp) come back to a state that they had before, which shows that they were a detour.
//
// Two more cases keep children whatever they are. Inserting the value costs its size, so it must stay larger than k
// nodes. And a value that a repeated variable may stand for is compared whole, so all of it is kept.
//
// Templates are filled from the skeleton too, so it also keeps the children that their paths need (template_steps.hpp).
//
// Keeping more children than a retention rule asks for does no harm, as long as the alignments read all that are kept.
// Whether a variable can take a child may show only in the next few, so each is decided after that *lookahead*.
#pragma once

#include <atomic>
#include <deque>
#include <unordered_map>

#include "query/streaming/alignments.hpp"
#include "query/streaming/fragment.hpp"

namespace barq::query {

// One thread at a time uses a skeleton, except where a function says otherwise.
class Skeleton {
 public:
  // Copies one of the children that were just given, by its place among them. Places are asked for in rising order.
  using CopyChild = engine::FunctionRef<void(std::size_t place, Fragment& into)>;

  // Both arguments must outlive the skeleton. `header` is the one that the plan was made for.
  Skeleton(const SkeletonPlan& plan, const engine::Tree& header);

  // Whether more children can make a difference. Once false it stays so, and any thread may ask.
  bool wants_children() const { return wants_children_.load(std::memory_order_relaxed); }
  // Whether some rule may still match the value itself.
  bool may_match() const;

  // Takes the next children, each as the number of its summary in `summaries`. The ceiling on distances may only sink.
  void add_children(std::span<const std::uint32_t> children, const engine::Interner& summaries, engine::Cost ceiling,
                    CopyChild copy_child);

  // Closes the skeleton. If a variable may stand for the value, the result is one stand-in, with this ticket.
  const Fragment& finish(engine::Cost ceiling, std::size_t ticket);
  // Where the value is in the finished tree.
  engine::Node value() const { return value_; }

 private:
  // A child that waits for the lookahead.
  struct Undecided {
    std::uint32_t summary;
    std::size_t place;
    std::unique_ptr<Fragment> copy;  // A copy is made only if the child has to outlast the call that gave it.
  };
  // A point since the last child that had to be kept.
  struct Checkpoint {
    engine::Tree::Mark mark;
    const std::string* state;
  };

  void decide_oldest(engine::Cost ceiling, bool is_near_end, CopyChild copy_child);
  bool is_needed_for_size(engine::Cost ceiling) const;
  bool is_needed_by_closed(engine::Cost ceiling) const;
  bool claim_for_unordered(std::uint32_t summary);
  bool claim_for_templates(std::uint32_t summary);
  bool templates_want_more() const;
  bool is_bindable_in_order(engine::Cost ceiling);
  void keep_oldest(CopyChild copy_child);
  void keep_unless_detour(engine::Cost ceiling, CopyChild copy_child);
  void describe_state(std::size_t next_child);
  void add_checkpoint();
  void drop_checkpoints(std::size_t kept);
  void update_wants(engine::Cost ceiling);

  const SkeletonPlan& plan_;
  const engine::Tree& header_;
  engine::Node value_;
  Fragment kept_;
  std::atomic<bool> wants_children_ = true;
  std::size_t children_ = 0;  // How many children have been kept or dropped.
  bool is_too_wide_ = false;  // The value has more children than any closed trial allows.

  engine::Interner summaries_;
  std::deque<Undecided> undecided_;
  std::vector<std::size_t> kept_by_summary_;  // For each summary, how many children the unordered rule has kept.
  std::vector<std::uint64_t> found_by_step_;  // For each template step, in how many children it has found something.

  // These belong to the ordered rule.
  std::vector<Alignments> alignments_;
  std::vector<Checkpoint> checkpoints_;
  std::unordered_map<std::string, std::size_t> checkpoint_of_state_;

  // Working memory.
  std::string state_;
  std::vector<ChildSummary> following_;
};

}  // namespace barq::query
