#include "query/streaming/skeleton.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/base/unreachable.hpp"

namespace barq::query {

using engine::Cost;

Skeleton::Skeleton(const SkeletonPlan& plan, const engine::Tree& header)
    : plan_(plan), header_(header), value_(header.kind(0) == engine::Kind::key ? 1 : 0), kept_(header.scalars()) {
  kept_.tree.append_copy(header, 0, header.children_end(value_));
  for (const SkeletonPlan::OrderedTrial& ordered : plan.ordered_trials()) alignments_.emplace_back(plan, ordered);
  found_by_step_.resize(plan.template_steps().size());
  update_wants(engine::kUnbounded);
}

bool Skeleton::may_match() const {
  using Chance = SkeletonPlan::Chance;
  return plan_.chance() == Chance::always || (plan_.chance() == Chance::while_narrow && !is_too_wide_);
}

void Skeleton::add_children(std::span<const std::uint32_t> children, const engine::Interner& summaries, Cost ceiling,
                            CopyChild copy_child) {
  std::vector<std::uint32_t> own_numbers(summaries.size());
  for (std::uint32_t number = 0; number < summaries.size(); ++number)
    own_numbers[number] = summaries_.id(summaries[number]);
  kept_by_summary_.resize(summaries_.size());
  for (std::size_t place = 0; place < children.size() && wants_children(); ++place) {
    undecided_.push_back({own_numbers[children[place]], place, nullptr});
    if (undecided_.size() > plan_.lookahead()) decide_oldest(ceiling, false, copy_child);
  }
  if (!wants_children()) undecided_.clear();
  for (Undecided& child : undecided_) {
    if (child.copy) continue;
    child.copy = std::make_unique<Fragment>(header_.scalars());
    copy_child(child.place, *child.copy);
  }
}

const Fragment& Skeleton::finish(Cost ceiling, std::size_t ticket) {
  const auto all_are_copied = [](std::size_t /*place*/, Fragment& /*into*/) { engine::unreachable(); };
  while (!undecided_.empty() && wants_children()) decide_oldest(ceiling, true, all_are_copied);
  undecided_.clear();
  kept_.tree.append_copy(header_, header_.children_end(value_), header_.length());
  if (plan_.may_be_bound()) kept_.stand_ins = {{value_, ticket}};
  return kept_;
}

// The last few children have no full lookahead, and are simply kept.
void Skeleton::decide_oldest(Cost ceiling, bool is_near_end, CopyChild copy_child) {
  const std::uint32_t summary = undecided_.front().summary;
  const bool is_claimed = claim_for_unordered(summary);
  const bool is_selected = claim_for_templates(summary);
  const bool must_keep = is_claimed || is_selected || is_near_end || plan_.keeps_all() || is_needed_for_size(ceiling) ||
                         is_needed_by_closed(ceiling) || is_bindable_in_order(ceiling);
  if (must_keep) {
    drop_checkpoints(0);
    for (Alignments& alignments : alignments_) {
      alignments.stop_tracing();
      alignments.read(ChildSummary(summaries_[summary]), ceiling);
    }
    keep_oldest(copy_child);
  } else if (!alignments_.empty()) {
    keep_unless_detour(ceiling, copy_child);
  } else {
    note_shortcut(engine::Shortcut::child_dropped);
  }
  undecided_.pop_front();
  ++children_;
  update_wants(ceiling);
}

bool Skeleton::is_needed_for_size(Cost ceiling) const {
  const std::size_t kept_nodes = (kept_.tree.length() - header_.children_end(value_)) / 2;
  return kept_nodes < plan_.most_edits(ceiling);
}

bool Skeleton::is_needed_by_closed(Cost ceiling) const {
  return plan_.closed_width() && children_ <= *plan_.closed_width() + plan_.most_edits(ceiling);
}

// Whether the unordered rule asks for the next child of this summary, which it then counts as kept.
bool Skeleton::claim_for_unordered(std::uint32_t summary) {
  if (!plan_.unordered_width()) return false;
  if (ChildSummary(summaries_[summary]).head().may_bind_unordered != 0) return true;
  if (kept_by_summary_[summary] == *plan_.unordered_width()) return false;
  ++kept_by_summary_[summary];
  return true;
}

// Whether a path in a template needs the next child, which has this summary.
bool Skeleton::claim_for_templates(std::uint32_t summary) {
  bool is_claimed = false;
  for (std::size_t step = 0; step < found_by_step_.size(); ++step) {
    const TemplateSteps::Finds finds = plan_.finds_of_step(step, ChildSummary(summaries_[summary]));
    if (plan_.template_steps().claims(step, finds, found_by_step_[step], children_)) is_claimed = true;
  }
  note_shortcut(engine::Shortcut::child_kept_for_template, is_claimed);
  return is_claimed;
}

bool Skeleton::templates_want_more() const {
  for (std::size_t step = 0; step < found_by_step_.size(); ++step) {
    if (plan_.template_steps().wants_more(step, found_by_step_[step], children_)) return true;
  }
  return plan_.template_steps().last_children() > 0;
}

bool Skeleton::is_bindable_in_order(Cost ceiling) {
  if (plan_.lookahead() == 0) return false;
  following_.clear();
  for (std::size_t later = 1; later < undecided_.size(); ++later)
    following_.emplace_back(summaries_[undecided_[later].summary]);
  const ChildSummary child(summaries_[undecided_.front().summary]);
  return std::ranges::any_of(
      alignments_, [&](Alignments& alignments) { return alignments.is_bindable(child, following_, ceiling); });
}

void Skeleton::keep_oldest(CopyChild copy_child) {
  const Undecided& child = undecided_.front();
  if (child.copy) {
    kept_.append(*child.copy);
  } else {
    copy_child(child.place, kept_);
  }
}

void Skeleton::keep_unless_detour(Cost ceiling, CopyChild copy_child) {
  if (checkpoints_.empty()) {
    for (Alignments& alignments : alignments_) alignments.start_tracing(ceiling);
    describe_state(0);
    add_checkpoint();
  }
  for (Alignments& alignments : alignments_)
    alignments.read(ChildSummary(summaries_[undecided_.front().summary]), ceiling);
  describe_state(1);
  const auto earlier = checkpoint_of_state_.find(state_);
  if (earlier == checkpoint_of_state_.end()) {
    keep_oldest(copy_child);
    add_checkpoint();
    return;
  }
  note_shortcut(engine::Shortcut::detour_dropped, earlier->second + 1 < checkpoints_.size());
  drop_checkpoints(earlier->second + 1);
  kept_.rewind(checkpoints_.back().mark);
}

// The summaries in the lookahead are part of the state. So a child that stays has the same ones after it as it had in
// the document, and cannot become bindable by the loss of a detour.
void Skeleton::describe_state(std::size_t next_child) {
  assert(undecided_.size() == plan_.lookahead() + 1);
  state_.clear();
  for (const Alignments& alignments : alignments_) alignments.append_state(state_);
  for (std::size_t ahead = 0; ahead < plan_.lookahead(); ++ahead)
    engine::append_raw(state_, undecided_[next_child + ahead].summary);
}

void Skeleton::add_checkpoint() {
  const auto entry = checkpoint_of_state_.emplace(state_, checkpoints_.size()).first;
  checkpoints_.push_back({kept_.tree.mark(), &entry->first});
}

void Skeleton::drop_checkpoints(std::size_t kept) {
  while (checkpoints_.size() > kept) {
    checkpoint_of_state_.erase(checkpoint_of_state_.find(*checkpoints_.back().state));
    checkpoints_.pop_back();
  }
}

void Skeleton::update_wants(Cost ceiling) {
  is_too_wide_ = !is_needed_by_closed(ceiling);
  const bool wants = plan_.keeps_all() || plan_.unordered_width() || !is_too_wide_ || is_needed_for_size(ceiling) ||
                     !std::ranges::all_of(alignments_, &Alignments::is_settled) || templates_want_more();
  note_shortcut(engine::Shortcut::no_more_children_wanted, !wants && children_ > 0);
  if (!wants) wants_children_.store(false, std::memory_order_relaxed);
}

}  // namespace barq::query
