#include "query/streaming/alignments.hpp"

namespace barq::query {
namespace {

using engine::AlignmentColumn;
using engine::Cost;
using engine::kFar;

void append_column(std::string& state, const AlignmentColumn& column) {
  const std::span<const Cost> cells = column.live_cells();
  engine::append_raw(state, cells.size());
  if (!cells.empty()) engine::append_raw(state, column.first_row());
  for (const Cost cell : cells) engine::append_raw(state, cell);
}

}  // namespace

Alignments::Alignments(const SkeletonPlan& plan, const SkeletonPlan::OrderedTrial& ordered)
    : plan_(plan), ordered_(ordered) {
  with_free_variables_.start(*ordered.trial.pattern, costs(), ordered.trial.bound(engine::kUnbounded));
}

bool Alignments::is_settled() const {
  const engine::form::Container& list = ordered_.trial.pattern->container();
  const bool only_last_gap_is_left = with_free_variables_.first_row() == list.items.size() && list.gaps.back();
  return with_free_variables_.is_dead() || only_last_gap_is_left;
}

bool Alignments::is_bindable(ChildSummary child, std::span<const ChildSummary> following, Cost ceiling) {
  if (!ordered_.variable_matters || with_free_variables_.is_dead()) return false;
  const std::size_t items = ordered_.trial.pattern->container().items.size();
  cells_.assign(items + 1, kFar);
  for (std::size_t item = with_free_variables_.first_row(); item < items; ++item) {
    if (variable_matters(item))
      cells_[item + 1] = with_free_variables_.at(item) + child.cost_of(ordered_.first_slot + item);
  }
  probe_.start_from(*ordered_.trial.pattern, costs(), cells_, ordered_.trial.bound(ceiling));
  for (const ChildSummary later : following) advance(probe_, later, true, ceiling);
  return !probe_.is_dead();
}

void Alignments::start_tracing(Cost ceiling) {
  assert(from_each_row_.empty());
  if (!ordered_.variable_matters) return;
  const std::size_t end = with_free_variables_.first_row() + with_free_variables_.live_cells().size();
  for (std::size_t row = with_free_variables_.first_row(); row < end; ++row) {
    if (with_free_variables_.at(row) == kFar) continue;
    cells_.assign(row, kFar);
    cells_.push_back(0);
    from_each_row_.emplace_back().start_from(*ordered_.trial.pattern, costs(), cells_, ordered_.trial.bound(ceiling));
  }
}

void Alignments::read(ChildSummary child, Cost ceiling) {
  advance(with_free_variables_, child, true, ceiling);
  for (AlignmentColumn& column : from_each_row_) advance(column, child, false, ceiling);
}

void Alignments::advance(AlignmentColumn& column, ChildSummary child, bool pairs_variables, Cost ceiling) const {
  if (column.is_dead()) return;
  column.read(child.head().size * costs().insert, ordered_.trial.bound(ceiling), [&](std::size_t item, Cost budget) {
    if (!pairs_variables && variable_matters(item)) return kFar;
    return engine::within(child.cost_of(ordered_.first_slot + item), budget);
  });
}

void Alignments::append_state(std::string& state) const {
  append_column(state, with_free_variables_);
  for (const AlignmentColumn& column : from_each_row_) append_column(state, column);
}

}  // namespace barq::query
