// How far a pattern with `...` among its items has got in the children that have gone by.
//
// While variables are free, that is one column of the alignment table. Its row j has the least cost at which the first
// j items can be aligned with the children so far, and is *alive* while that cost is within the bound. The column says
// all that the past means for the future. So if it is the same after child 900 as after child 3, the children in
// between might as well not be there.
//
// Giving the variables values only rules alignments out. A child is *bindable* if an alignment pairs it with an item
// that has a variable, and is still alive a few children later. Such a child is always kept. Between two kept children,
// only items without variables can make progress, and they make the same progress whatever the values are. But which
// rows are really alive does depend on them: in `[$x, ..., 1, ..., $x, ..., 2, ...]` the 2 counts for some values of
// $x, and for others the second $x is still to come. So a stretch of children may be dropped only if it changes nothing
// from any row by itself. *Tracing* keeps one more column for each row that was alive after the last kept child.
#pragma once

#include "engine/distance/column.hpp"
#include "query/streaming/skeleton_plan.hpp"

namespace barq::query {

class Alignments {
 public:
  Alignments(const SkeletonPlan& plan, const SkeletonPlan::OrderedTrial& ordered);

  // Whether no further child can change the result.
  bool is_settled() const;

  // Whether the next child is bindable, as far as the children that follow it show.
  bool is_bindable(ChildSummary child, std::span<const ChildSummary> following, engine::Cost ceiling);

  // Starts the columns for the single rows at this point. They last until `stop_tracing`.
  void start_tracing(engine::Cost ceiling);
  void stop_tracing() { from_each_row_.clear(); }

  void read(ChildSummary child, engine::Cost ceiling);
  void append_state(std::string& state) const;

 private:
  void advance(engine::AlignmentColumn& column, ChildSummary child, bool pairs_variables, engine::Cost ceiling) const;
  bool variable_matters(std::size_t item) const { return plan_.slot(ordered_.first_slot + item).variable_matters; }
  const engine::Costs& costs() const { return ordered_.trial.route->rule->options.costs; }

  const SkeletonPlan& plan_;
  const SkeletonPlan::OrderedTrial& ordered_;
  engine::AlignmentColumn with_free_variables_;
  std::vector<engine::AlignmentColumn> from_each_row_;

  // Working memory.
  engine::AlignmentColumn probe_;
  std::vector<engine::Cost> cells_;
};

}  // namespace barq::query
