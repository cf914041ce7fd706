#include "query/watch.hpp"

#include <algorithm>
#include <cstring>

namespace barq::query {

using engine::Cost;
using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;

namespace {

// A summary is a Head, then a Fit for each slot that the child fills within the bound.
struct Head {
  Cost size;      // Capped just above the bound.
  Cost precious;  // A variable may stand for something in it, so no other child can replace it.
};
struct Fit {
  std::size_t slot;
  Cost cost;
};

template <class T>
T read_at(std::string_view summary, std::size_t offset) {
  T value;
  std::memcpy(&value, summary.data() + offset, sizeof value);
  return value;
}

Cost cost_in(std::string_view summary, std::size_t slot) {
  for (std::size_t at = sizeof(Head); at < summary.size(); at += sizeof(Fit)) {
    if (const auto fit = read_at<Fit>(summary, at); fit.slot == slot) return fit.cost;
  }
  return engine::kFar;
}

}  // namespace

Watch::Watch(const Plan& plan, const Watch* parent, const engine::Tree& header, Runner& runner, bool wants_bindings)
    : value_(header.kind(0) == Kind::key ? 1 : 0),
      wants_bindings_(wants_bindings),
      header_(header.scalars()),
      skeleton_(header.scalars()) {
  header_.append_copy(header, 0, header.length());
  skeleton_.append_copy(header, 0, header.children_end(value_));
  std::vector<Use> seen;
  for (const Route& route : plan.routes()) {
    if (parent != nullptr && route.rule->options.root_only) continue;
    chance_ = std::max(chance_, visit({&route, &route.rule->pattern, route.bound > 0}, runner, seen));
  }
  if (parent != nullptr && parent->wants_children()) {
    holds_all_ = holds_all_ || parent->holds_all_;
    bound_ = std::max(bound_, parent->bound_);
    for (const auto& [route, pattern, editable] : parent->slots_) {
      if (pattern->op() != Op::member) {
        visit({route, pattern, editable}, runner, seen);
      } else if (editable || runner.exact().holds(*pattern->name(), engine::name_of(0))) {
        visit({route, &*pattern->member().value, editable}, runner, seen);
      }
    }
  }
  wants_children_ = holds_all_ || bound_ > 0 || !slots_.empty() || has_unordered_ || !ordered_.empty();
}

engine::VariableSet Watch::needed(const Use& use) const {
  return use.pattern->facts.mentions &
         (wants_bindings_ ? ~engine::VariableSet{0} : use.route->rule->pattern.facts.repeated);
}

std::size_t Watch::reach(Cost ceiling) const { return static_cast<std::size_t>(std::clamp<Cost>(ceiling, 0, bound_)); }

bool Watch::is_ruled_out(const Pattern& pattern, bool editable, Runner& runner) const {
  const auto is_out = [&](const Pattern& part) { return is_ruled_out(part, false, runner); };
  switch (pattern.op()) {
    case Op::any:
    case Op::variable:
    case Op::negation:
    case Op::deep: return false;
    case Op::either: return std::ranges::all_of(pattern.as<engine::form::Either>().branches, is_out);
    case Op::both: return std::ranges::any_of(pattern.as<engine::form::Both>().operands, is_out);
    case Op::container:
      return pattern.container().kind != header_.kind(value_) ||
             (pattern.name() != nullptr && !editable &&
              !runner.exact().holds(*pattern.name(), engine::name_of(value_)));
    default: return true;
  }
}

Watch::Chance Watch::visit(const Use& use, Runner& runner, std::vector<Use>& seen) {
  const Pattern& pattern = *use.pattern;
  const auto visit_part = [&](const Pattern& part) { return visit({use.route, &part, false}, runner, seen); };
  if (is_ruled_out(pattern, use.editable, runner)) return Chance::never;
  switch (pattern.op()) {
    case Op::variable:
      may_be_bound_ = true;
      holds_all_ = holds_all_ || (pattern.facts.mentions & use.route->rule->pattern.facts.repeated) != 0;
      return Chance::always;
    case Op::negation: visit_part(*pattern.as<engine::form::Negation>().operand); return Chance::always;
    case Op::either:
    case Op::both: {
      Chance chance = pattern.op() == Op::both ? Chance::always : Chance::never;
      for_each_part(pattern, [&](const Pattern& part, engine::Role /*role*/) {
        chance = pattern.op() == Op::both ? std::min(chance, visit_part(part)) : std::max(chance, visit_part(part));
      });
      return chance;
    }
    case Op::deep:
      // A parent's `**` and a rule's own arrive here by different ways.
      if (const Use exact{use.route, &pattern, false}; std::ranges::find(seen, exact) == seen.end()) {
        seen.push_back(exact);
        slots_.push_back(exact);
        has_unordered_ = true;
        all_closed_ = false;
        visit_part(*pattern.as<engine::form::Deep>().operand);
      }
      return Chance::always;
    case Op::container:
      add_container(use);
      return (pattern.is_container_of(Kind::object) ? pattern.container().is_open : pattern.facts.has_gaps)
                 ? Chance::always
                 : Chance::while_small;
    default: return Chance::always;
  }
}

// An element's attributes are in the header already, so only its content goes by.
void Watch::add_container(const Use& use) {
  const Pattern& pattern = *use.pattern;
  const bool is_object = pattern.is_container_of(Kind::object);
  const auto children = is_object ? pattern.container().members.required() : std::span(pattern.container().items);
  const bool is_open = is_object ? pattern.container().is_open : pattern.facts.has_gaps;
  if (use.editable) bound_ = std::max(bound_, use.route->bound);
  if (is_open && children.empty() && (!is_object || pattern.container().members.forbidden().empty())) return;
  all_closed_ = all_closed_ && !is_open;
  width_ = std::max(width_, children.size());
  if (is_object || pattern.container().is_unordered) {
    has_unordered_ = true;
  } else {
    Ordered& ordered = ordered_.emplace_back(Ordered{use, slots_.size(), {}});
    ordered.column.start(pattern, use.route->rule->options.costs, use.editable ? use.route->bound : 0);
    has_ordered_variables_ = has_ordered_variables_ || needed(use) != 0;
  }
  for (const Pattern& child : children) slots_.push_back({use.route, &child, use.editable});
  if (is_object) {
    for (const Pattern& absent : pattern.container().members.forbidden()) slots_.push_back({use.route, &absent, false});
  }
}

void Watch::summarise(Runner& runner, const engine::Tree& tree, Node child, Cost ceiling, std::string& summary) const {
  Head head{std::min<Cost>(tree.size(child), static_cast<Cost>(reach(ceiling)) + 1), 0};
  summary.assign(sizeof head, '\0');
  for (std::size_t slot = 0; slot < slots_.size() && !holds_all_; ++slot) {
    const Use& use = slots_[slot];
    const Node node = tree.kind(child) == Kind::key && use.pattern->op() != Op::member ? child + 1 : child;
    Cost cost = engine::kFar;
    if (use.editable) {
      cost =
          runner.distance_for(*use.route).measure(*use.pattern, node, std::clamp<Cost>(ceiling, 0, use.route->bound));
    } else if (tree.may_match(node, *use.pattern) && runner.exact().holds(*use.pattern, node)) {
      cost = 0;
    }
    if (cost == engine::kFar) continue;
    engine::append_raw(summary, Fit{slot, cost});
    if (needed(use) != 0) head.precious = 1;
  }
  std::memcpy(summary.data(), &head, sizeof head);
}

bool Watch::admits(std::string_view summary, Cost ceiling) {
  if (!wants_children()) return false;
  if (holds_all_) return true;
  // No alignment can pair or insert more than `enough` - 1 children, so more of one kind change nothing.
  const std::size_t enough = width_ + reach(ceiling) + 1;
  bool pinned = kept_nodes_ <= reach(ceiling) || read_at<Head>(summary, 0).precious != 0;
  if (summary != run_summary_) {
    run_summary_ = summary;
    run_length_ = 0;
  }
  if (run_length_++ < enough) {
    if (has_unordered_ && counts_[run_summary_]++ < enough) pinned = true;
    if (has_ordered_variables_) pinned = true;
  }
  if (all_closed_ && ++children_ >= enough) wants_children_ = false;
  return ordered_.empty() || has_ordered_variables_ ? pinned : advance_columns(summary, ceiling, pinned);
}

// If the alignments are back in a state that they had before, the children kept since then were a detour.
bool Watch::advance_columns(std::string_view summary, Cost ceiling, bool pinned) {
  state_.clear();
  for (Ordered& ordered : ordered_) {
    const Cost bound = ordered.use.editable ? std::clamp<Cost>(ceiling, 0, ordered.use.route->bound) : 0;
    const Cost insertion = read_at<Head>(summary, 0).size * ordered.use.route->rule->options.costs.insert;
    if (!ordered.column.is_dead()) {
      ordered.column.read(insertion, bound, [&](std::size_t item, Cost budget) {
        return engine::within(cost_in(summary, ordered.first_slot + item), budget);
      });
    }
    const auto cells = ordered.column.live_cells();
    engine::append_raw(state_, ordered.column.first_row());
    engine::append_raw(state_, cells.size());
    for (const Cost cell : cells) engine::append_raw(state_, cell);
  }
  const auto known = history_index_.find(state_);
  const std::size_t still_valid = pinned ? 0 : known == history_index_.end() ? history_.size() : known->second + 1;
  awaits_checkpoint_ = pinned || known == history_index_.end();
  for (; history_.size() > still_valid; history_.pop_back()) history_index_.erase(history_.back().state);
  if (!awaits_checkpoint_) {
    skeleton_.rewind(history_.back().mark);
    kept_nodes_ = history_.back().nodes;
  }
  return awaits_checkpoint_;
}

void Watch::keep(const engine::Tree& tree, Node child) {
  skeleton_.append_copy(tree, child, tree.after(child));
  kept_nodes_ += tree.size(child);
  if (!std::exchange(awaits_checkpoint_, false)) return;
  history_index_.emplace(state_, history_.size());
  history_.push_back({skeleton_.mark(), kept_nodes_, state_});
}

const engine::Tree& Watch::finish() {
  skeleton_.append_copy(header_, header_.children_end(value_), header_.length());
  return skeleton_;
}

}  // namespace barq::query
