#include "query/streaming/skeleton_plan.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/base/unreachable.hpp"
#include "query/plan/template_reads.hpp"

namespace barq::query {

namespace form = engine::form;
using engine::Cost;
using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;

// Follows each pattern that can reach the value down to the containers in it that would look at the children.
class SkeletonPlan::Builder {
 public:
  Builder(SkeletonPlan& plan, const engine::Tree& header, Runner& runner, bool wants_bindings)
      : plan_(plan),
        header_(header),
        value_(header.kind(0) == Kind::key ? 1 : 0),
        runner_(runner),
        wants_bindings_(wants_bindings) {}

  Chance add(const Trial& trial) {
    const Pattern& pattern = *trial.pattern;
    if (is_ruled_out(pattern, trial.is_editable)) return Chance::never;
    const auto add_part = [&](const Pattern& part) { return add({trial.route, &part, false}); };
    Chance chance = Chance::always;
    switch (pattern.op()) {
      case Op::variable:
        if (wants_bindings_ && (pattern.facts.mentions & trial.route->rule->unread_variables) == 0)
          plan_.may_be_bound_ = true;
        if ((pattern.facts.mentions & trial.route->rule->pattern.facts.repeated) != 0) plan_.keeps_all_ = true;
        break;
      case Op::negation: add_part(*pattern.as<form::Negation>().operand); break;
      case Op::either:
        chance = Chance::never;
        for (const Pattern& branch : pattern.as<form::Either>().branches) chance = std::max(chance, add_part(branch));
        break;
      case Op::both:
        for (const Pattern& operand : pattern.as<form::Both>().operands) chance = std::min(chance, add_part(operand));
        break;
      case Op::optional: add({trial.route, &operand_of(pattern), trial.is_editable}); break;
      case Op::deep: add_deep({trial.route, &pattern, false}); break;
      case Op::container: chance = add_container(trial); break;
      case Op::any:
      case Op::literal:
      case Op::comparison:
      case Op::regex:
      case Op::type:
      case Op::qualified_name:
      case Op::variable_comparison:
      case Op::member: break;
    }
    return chance;
  }

  // What the value around this one tries on its children.
  void inherit(const Trial& trial) {
    if (trial.pattern->op() != Op::member) {
      add(trial);
      return;
    }
    const form::Member& member = trial.pattern->member();
    if (trial.is_editable || runner_.exact().holds(*member.key, engine::name_of(0))) {
      add({trial.route, &*member.value, trial.is_editable});
    }
  }

 private:
  // Whether the value's kind or name shows that the pattern fails, whatever the children are.
  bool is_ruled_out(const Pattern& pattern, bool is_editable) const {
    const auto is_out = [&](const Pattern& part) { return is_ruled_out(part, false); };
    switch (pattern.op()) {
      case Op::any:
      case Op::variable:
      case Op::negation:
      case Op::deep: return false;
      case Op::optional: return is_ruled_out(operand_of(pattern), is_editable);
      case Op::either: return std::ranges::all_of(pattern.as<form::Either>().branches, is_out);
      case Op::both: return std::ranges::any_of(pattern.as<form::Both>().operands, is_out);
      case Op::container:
        if (pattern.container().kind != header_.kind(value_)) return true;
        return pattern.name() != nullptr && !is_editable &&
               !runner_.exact().holds(*pattern.name(), engine::name_of(value_));
      case Op::literal:
      case Op::comparison:
      case Op::regex:
      case Op::type:
      case Op::qualified_name:
      case Op::variable_comparison:
      case Op::member: return true;
    }
    engine::unreachable();
  }

  // `**P` tries P on the value, and itself on each child. It may come both from the parent and from its own rule.
  void add_deep(const Trial& trial) {
    if (std::ranges::find(deep_trials_, trial) != deep_trials_.end()) return;
    deep_trials_.push_back(trial);
    widen(plan_.unordered_width_, 1);
    add_slot(trial, false);
    add({trial.route, &*trial.pattern->as<form::Deep>().operand, false});
  }

  // An element's attributes are in the header already, so only its content goes by.
  Chance add_container(const Trial& trial) {
    const form::Container& container = trial.pattern->container();
    const bool is_object = container.kind == Kind::object;
    const std::span<const Pattern> parts = is_object ? container.members.all() : std::span(container.items);
    const bool is_closed = is_object ? !container.is_open : !trial.pattern->facts.has_gaps;
    const auto trial_of = [&](const Pattern& part) {
      return Trial{trial.route, &part, trial.is_editable && !is_forbidden(part)};
    };
    plan_.bound_ = std::max(plan_.bound_, trial.bound(engine::kUnbounded));
    // Under -k, a variable that is compared by order may stand for anything in the match.
    if (trial.is_editable && trial.pattern->facts.compared != 0) plan_.keeps_all_ = true;
    if (is_closed) {
      widen(plan_.closed_width_, parts.size());
      for (const Pattern& part : parts) plan_.child_trials_.push_back(trial_of(part));
      return Chance::while_narrow;
    }
    if (parts.empty()) return Chance::always;
    const bool is_ordered = !is_object && !container.is_unordered;
    if (is_ordered) {
      add_ordered(trial, parts);
    } else {
      widen(plan_.unordered_width_, parts.size());
    }
    for (const Pattern& part : parts) add_slot(trial_of(part), is_ordered);
    return Chance::always;
  }

  void add_ordered(const Trial& trial, std::span<const Pattern> items) {
    // Any lookahead is right. With less than the width and the edits, some children are kept without need.
    constexpr std::size_t kMostLookahead = 64;
    const bool matters =
        std::ranges::any_of(items, [&](const Pattern& item) { return variable_matters(*trial.route, item); });
    plan_.ordered_trials_.push_back({trial, plan_.slots_.size(), matters});
    const std::size_t wanted = items.size() + static_cast<std::size_t>(trial.bound(engine::kUnbounded));
    note_shortcut(engine::Shortcut::lookahead_cut_short, matters && wanted > kMostLookahead);
    if (matters) plan_.lookahead_ = std::max(plan_.lookahead_, std::min(wanted, kMostLookahead));
  }

  void add_slot(const Trial& trial, bool is_ordered) {
    const Pattern& pattern = *trial.pattern;
    const std::size_t number = plan_.slots_.size();
    plan_.child_trials_.push_back(trial);
    plan_.slots_.push_back({trial, is_ordered, variable_matters(*trial.route, pattern)});
    if (pattern.op() == Op::member && !trial.is_editable && pattern.name()->is_fixed_name()) {
      plan_.slots_by_key_.emplace_back(pattern.name()->label(), number);
    } else {
      plan_.slots_for_any_key_.push_back(number);
    }
  }

  bool variable_matters(const Route& route, const Pattern& part) const {
    return (part.facts.mentions & (wants_bindings_ ? ~engine::VariableSet{0} : route.rule->pattern.facts.repeated)) !=
           0;
  }

  static bool is_forbidden(const Pattern& part) { return part.op() == Op::member && negates(part); }
  static void widen(std::optional<std::size_t>& width, std::size_t parts) {
    width = std::max(width.value_or(0), parts);
  }

  SkeletonPlan& plan_;
  const engine::Tree& header_;
  Node value_;
  Runner& runner_;
  bool wants_bindings_;
  std::vector<Trial> deep_trials_;
};

SkeletonPlan::SkeletonPlan(const Plan& plan, const engine::Tree& header, Runner& runner, const Context& context) {
  Builder builder(*this, header, runner, context.wants_bindings);
  for (const Route& route : plan.routes()) {
    if (route.rule->options.root_only && !context.is_record) continue;
    if (route.rule->options.at && std::ranges::find(context.ends, &route, &Strand::route) == context.ends.end())
      continue;
    const Chance chance = builder.add({&route, &route.rule->pattern, route.bound > 0});
    chance_ = std::max(chance_, chance);
    if (chance == Chance::never || !context.fills_templates) continue;
    for (const Path* path : template_reads_of(*route.rule).paths) template_steps_.add_path(*path, header);
  }
  if (const SkeletonPlan* parent = context.parent; parent != nullptr) {
    keeps_all_ = keeps_all_ || parent->keeps_all_;
    bound_ = std::max(bound_, parent->bound_);
    for (const Trial& trial : parent->child_trials_) builder.inherit(trial);
    template_steps_.inherit(parent->template_steps_, header);
  }
  lookahead_ = std::max(lookahead_, template_steps_.last_children());
  std::ranges::sort(slots_by_key_);
}

void SkeletonPlan::summarise(Runner& runner, const engine::Tree& tree, Node child, Cost ceiling, std::string& summary,
                             bool is_streamed) const {
  ChildSummary::Head head{std::min<Cost>(tree.size(child), static_cast<Cost>(most_edits(ceiling)) + 1), 0};
  summary.assign(sizeof head, '\0');
  if (!keeps_all_) {
    for (const std::size_t slot : slots_for_any_key_) try_slot(slot, runner, tree, child, ceiling, head, summary);
    const auto key_of = [](const auto& entry) { return entry.first; };
    const std::string_view key = tree.text(child);
    const std::span with_key(std::ranges::lower_bound(slots_by_key_, key, {}, key_of),
                             std::ranges::upper_bound(slots_by_key_, key, {}, key_of));
    for (const auto& entry : with_key) {
      try_slot(entry.second, runner, tree, child, ceiling, head, summary);
    }
    for (std::size_t step = 0; step < template_steps_.size(); ++step) {
      const TemplateSteps::Finds finds = template_steps_.look_at(step, runner.paths(), tree, child, is_streamed);
      if (finds != TemplateSteps::Finds::nothing)
        engine::append_raw(summary, ChildSummary::Fit{slots_.size() + step, static_cast<Cost>(finds)});
    }
  }
  std::memcpy(summary.data(), &head, sizeof head);
}

void SkeletonPlan::try_slot(std::size_t slot, Runner& runner, const engine::Tree& tree, Node child, Cost ceiling,
                            ChildSummary::Head& head, std::string& summary) const {
  const auto& [trial, is_ordered, variable_matters] = slots_[slot];
  const Pattern& pattern = *trial.pattern;
  // A `**` in an object is tried on the members' values.
  const Node node = tree.kind(child) == Kind::key && pattern.op() != Op::member ? child + 1 : child;
  Cost cost = engine::kFar;
  if (trial.is_editable) {
    cost = runner.distance_for(*trial.route).measure(pattern, node, trial.bound(ceiling));
  } else if (engine::may_match(tree, node, pattern) && runner.exact().holds(pattern, node)) {
    cost = 0;
  }
  if (cost == engine::kFar) return;
  engine::append_raw(summary, ChildSummary::Fit{slot, cost});
  if (variable_matters && !is_ordered) head.may_bind_unordered = 1;
}

}  // namespace barq::query
