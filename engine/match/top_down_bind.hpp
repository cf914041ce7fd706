// The choosing half of the top-down matcher. It may propose too much, never too little: `holds` has the last word.
// Include it only to instantiate the matcher for a view.
#pragma once

#include <bit>

#include "engine/match/top_down_check.hpp"

namespace barq::engine {

template <Navigable View>
bool TopDown<View>::matches(const Pattern& pattern, Subject subject) {
  // A variable that occurs once constrains nothing.
  return solve(pattern, subject, pattern.facts.repeated, [] { return true; });
}

template <Navigable View>
std::size_t TopDown<View>::find_bindings(const Pattern& pattern, Subject subject, std::size_t variables,
                                         std::size_t most, std::vector<Subject>& bindings) {
  constexpr std::uint64_t kStepsPerBinding = 16;  // Makes the work limit a memory limit too.
  const auto seen = seen_choices_.borrow();
  seen->clear();
  const std::size_t first = bindings.size();
  std::size_t found = 0;
  has_merged_places_ = false;
  solve(pattern, subject, pattern.facts.binds, [&] {
    // Most values have one binding, and then nothing needs to be hashed.
    if (found > 0) {
      if (seen->size() == 0) note_choice(*seen, pattern.facts.binds, bindings.data() + first);
      const auto [number, is_new] = note_choice(*seen, pattern.facts.binds, values_.data());
      for (std::size_t variable = 0; variable < variables && !is_new; ++variable) {
        const Subject earlier = bindings[first + number * variables + variable];
        if (earlier != kNoNode && earlier != values_[variable]) has_merged_places_ = true;
      }
      if (!is_new) return false;
    }
    spend(kStepsPerBinding + variables);
    for (std::size_t variable = 0; variable < variables; ++variable) {
      bindings.push_back((pattern.facts.binds & only(variable)) != 0 ? values_[variable] : kNoNode);
    }
    ++found;
    return found == most;
  });
  return found;
}

template <Navigable View>
bool TopDown<View>::solve(const Pattern& pattern, Subject subject, VariableSet wanted, Next next) {
  wanted_ = wanted;
  const bool has_optional_choice =
      (pattern.facts.repeated & pattern.facts.may_bind & ~pattern.facts.binds & ~bound_) != 0;
  if (!needs_choice(pattern) && !has_optional_choice) return holds(pattern, subject) && next();
  const Choosing choosing(*this, node_of(subject));
  if (has_optional_choice)
    return generate(pattern, subject, [&] { return choose_the_rest(pattern, subject) && next(); });
  const auto check = [&] { return holds(pattern, subject) && next(); };
  // `generate` would check the container before the choice too, which pays only if there are many choices.
  if (!is_chosen_by_own_members(pattern, subject)) return generate(pattern, subject, check);
  note_shortcut(Shortcut::chosen_by_own_members);
  return generate_container(pattern, subject, check);
}

// As in {id: $x, parent: {id: $x}}, where the one `id` of the object leaves nothing to choose.
template <Navigable View>
bool TopDown<View>::is_chosen_by_own_members(const Pattern& pattern, Subject subject) const {
  if (!pattern.is_container_of(subject_kind(*view_, subject)) || !may_match(*view_, subject, pattern)) return false;
  VariableSet chosen = bound_;
  for (const Pattern& member : pattern.container().members.required()) {
    if (!needs_choice(member)) continue;
    if (member.facts.symbol == kBar || member.member().value->op() != Op::variable) break;
    chosen |= member.facts.binds;
  }
  return (pattern.facts.binds & wanted_ & ~chosen) == 0;
}

template <Navigable View>
bool TopDown<View>::choose_the_rest(const Pattern& pattern, Subject subject) {
  const VariableSet free = pattern.facts.repeated & pattern.facts.may_bind & ~bound_;
  if (!holds(pattern, subject)) return false;
  if (free == 0) return true;
  const auto variable = static_cast<std::size_t>(std::countr_zero(free));
  return std::ranges::any_of(values_for(variable, pattern, subject), [&](Subject value) {
    const Assumption assumption(*this, variable, value);
    return choose_the_rest(pattern, subject);
  });
}

template <Navigable View>
std::vector<Subject> TopDown<View>::values_for(std::size_t variable, const Pattern& pattern, Subject subject) {
  std::vector<Subject> values;
  propose_values(only(variable), pattern, subject, values);
  spend(2 * values.size());
  if (values.size() > 1) {
    const auto seen = seen_choices_.borrow();
    seen->clear();
    std::erase_if(values, [&](Subject value) { return !note_choice(*seen, only(0), &value).second; });
  }
  if ((pattern.facts.binds & only(variable)) == 0) values.insert(values.begin(), kNoNode);
  return values;
}

template <Navigable View>
void TopDown<View>::propose_values(VariableSet variable, const Pattern& pattern, Subject subject,
                                   std::vector<Subject>& values) {
  spend();
  if (!holds(pattern, subject)) return;
  if (pattern.op() == Op::variable) return values.push_back(subject);
  const auto propose_among = [&](const Pattern& part, Siblings siblings, bool anywhere_below) {
    any_place({{&operand_of(part), 1}, false, anywhere_below}, siblings, siblings.first, [&](Node at) {
      propose_values(variable, operand_of(part), at, values);
      return false;
    });
  };
  bool is_enough = false;  // A part that every match binds it in has proposed all its values.
  for_each_part(pattern, [&](const Pattern& part, Role role) {
    if (is_enough || negates(part) || (part.facts.may_bind & variable) == 0) return;
    is_enough = pattern.op() != Op::either && !may_be_left_out(part) && (part.facts.binds & variable) != 0;
    if (pattern.op() == Op::deep && !is_name(subject))
      return propose_among(part, {subject, view_->after(subject)}, true);
    if (role != Role::child)
      return propose_values(variable, part, role == Role::name ? name_of(subject) : subject, values);
    if (pattern.op() == Op::member) return propose_values(variable, part, subject + 1, values);
    const Children children = children_of(*view_, subject);
    propose_among(part, part.op() == Op::member ? children.members : children.items, false);
  });
}

template <Navigable View>
void TopDown<View>::stop_choosing() {
  choosing_for_ = kNoNode;
  step_limit_ = ~std::uint64_t{0};
  if (steps_ <= kStepsBeforeJoins) return;
  joins_.clear();
  verdicts_ = {};
}

template <Navigable View>
bool TopDown<View>::generate(const Pattern& pattern, Subject subject, Next next) {
  spend();
  if (!needs_choice(pattern)) return holds(pattern, subject) && next();
  switch (pattern.op()) {
    case Op::variable: {
      const Assumption assumption(*this, pattern.as<form::Variable>().number, subject);
      return next();
    }
    case Op::either:
      return std::ranges::any_of(pattern.as<form::Either>().branches,
                                 [&](const Pattern& branch) { return generate(branch, subject, next); });
    case Op::both: return holds(pattern, subject) && generate_all(pattern.as<form::Both>().operands, subject, next);
    case Op::deep: {
      const Pattern& operand = *pattern.as<form::Deep>().operand;
      if (is_name(subject)) return generate(operand, subject, next);
      return generate_anywhere({{&operand, 1}, false, true}, {subject, view_->after(subject)}, subject,
                               [&](Node) { return next(); });
    }
    case Op::member: {
      const form::Member& member = pattern.member();
      return generate(*member.key, name_of(subject), [&] { return generate(*member.value, subject + 1, next); });
    }
    case Op::container:
      if (lacks_equal_children(pattern, subject)) return false;
      return holds(pattern, subject) && generate_container(pattern, subject, next);
    // These bind nothing, and so need no choice.
    case Op::any:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type:
    case Op::qualified_name:
    case Op::variable_comparison:
    case Op::optional:
    case Op::negation: break;
  }
  unreachable();
}

template <Navigable View>
bool TopDown<View>::lacks_equal_children(const Pattern& container, Subject subject) const {
  if (!container.facts.needs_equal_children || !is_container(subject_kind(*view_, subject))) return false;
  return !view_->may_have_equal_children(subject);
}

template <Navigable View>
bool TopDown<View>::generate_all(std::span<const Pattern> patterns, Subject subject, Next next) {
  while (!patterns.empty() && !needs_choice(patterns[0])) patterns = patterns.subspan(1);
  if (patterns.empty()) return next();
  return generate(patterns[0], subject, [&] { return generate_all(patterns.subspan(1), subject, next); });
}

template <Navigable View>
bool TopDown<View>::generate_container(const Pattern& container, Node node, Next next) {
  const form::Container& written = container.container();
  const Children children = children_of(*view_, node);
  const auto generate_items = [&] {
    if (!needs_choice(container)) return next();
    if (written.is_unordered || container.facts.has_optional_items)
      return generate_unordered(written.items, 0, children.items, true, next);
    return generate_groups(container, 0, children.items, children.items.first, next);
  };
  const std::span<const Pattern> name(container.name(), written.name ? 1 : 0);
  return generate_all(name, name_of(node), [&] {
    return generate_unordered(written.members.required(), 0, children.members, container.facts.members_compete,
                              generate_items);
  });
}

template <Navigable View>
bool TopDown<View>::generate_unordered(std::span<const Pattern> patterns, std::size_t index, Siblings siblings,
                                       bool compete, Next next) {
  const bool has_chosen = index > 0;
  while (index < patterns.size() && !needs_choice(patterns[index])) ++index;
  if (index == patterns.size()) return next();
  // Stops early where the choices so far already need one sibling twice.
  if (has_chosen && compete && !holds_unordered(patterns, siblings, compete)) return false;
  return generate_anywhere({patterns.subspan(index, 1)}, siblings, siblings.first,
                           [&](Node) { return generate_unordered(patterns, index + 1, siblings, compete, next); });
}

template <Navigable View>
bool TopDown<View>::generate_groups(const Pattern& container, std::size_t index, Siblings items, Node from, Next next) {
  for (; index < container.facts.groups.size() && needs_choice(container); ++index) {
    const ItemGroup group = container.facts.groups[index];
    const Sequence sequence{container.items_of(group), group.at_end};
    if ((binds_of(sequence) & wanted_ & ~bound_) != 0) {
      const auto rest = [&](Node end) { return generate_groups(container, index + 1, items, end, next); };
      if (group.at_start) return generate_sequence(sequence.patterns, from, items.end, rest);
      return generate_anywhere(sequence, items, from, rest);
    }
    from = end_of_first_fit(container, group, items, from);
    if (from == kNoNode) return false;
  }
  return next();
}

template <Navigable View>
bool TopDown<View>::generate_sequence(std::span<const Pattern> patterns, Node start, Node end,
                                      FunctionRef<bool(Node)> next) {
  std::size_t settled = 0;
  while (settled < patterns.size() && !needs_choice(patterns[settled])) ++settled;
  if (settled > 0) start = end_of_sequence(patterns.first(settled), start, end);
  if (start == kNoNode) return false;
  if (settled == patterns.size()) return next(start);
  return start != end && generate(patterns[settled], start, [&] {
           const auto rest = patterns.subspan(settled + 1);
           if (rest.empty()) return next(view_->after(start));
           return generate_sequence(rest, view_->after(start), end, next);
         });
}

// A choice that was already made at an earlier place is skipped, since it cannot lead anywhere new.
template <Navigable View>
bool TopDown<View>::generate_anywhere(const Sequence& sequence, Siblings siblings, Node from,
                                      FunctionRef<bool(Node)> next) {
  const VariableSet chosen = binds_of(sequence) & wanted_ & ~bound_;
  const auto seen = seen_choices_.borrow();
  seen->clear();
  return any_place(sequence, siblings, from, [&](Node at) {
    return generate_sequence(sequence.patterns, at, siblings.end, [&](Node end) {
      const bool is_repeat = steps_ > kStepsBeforeJoins && !note_choice(*seen, chosen, values_.data()).second;
      has_merged_places_ = has_merged_places_ || is_repeat;
      note_shortcut(Shortcut::repeated_choice_skipped, is_repeat);
      return !is_repeat && next(end);
    });
  });
}

template <Navigable View>
const typename TopDown<View>::Join& TopDown<View>::join_for(const Sequence& sequence, Siblings siblings,
                                                            VariableSet key) {
  const auto [entry, is_new] = joins_.try_emplace({sequence.patterns[0].facts.id, siblings.first, key});
  Join& join = entry->second;
  if (!is_new) return join;

  // The table must serve every choice, so the present one is set aside while it is built.
  struct SetAside {
    TopDown& matcher;
    std::array<Subject, kMaxVariables> values;
    VariableSet bound;
    VariableSet wanted;
    ~SetAside() { std::tie(matcher.values_, matcher.bound_, matcher.wanted_) = std::tie(values, bound, wanted); }
  };
  const SetAside set_aside{*this, values_, bound_, wanted_};
  bound_ = 0;
  wanted_ = key;
  any_scanned_place(sequence, siblings, siblings.first, [&](Node at) {
    return generate_sequence(sequence.patterns, at, siblings.end, [&](Node) {
      join.emplace_back(hash_values(key), at);
      return false;
    });
  });
  sort_unique(join);
  return join;
}

template <Navigable View>
std::uint64_t TopDown<View>::hash_values(VariableSet variables) {
  assert((variables & ~bound_) == 0);
  std::uint64_t hash = 0;
  for (; variables != 0; variables &= variables - 1) {
    const Subject value = values_[static_cast<std::size_t>(std::countr_zero(variables))];
    hash = (hash + (value == kNoNode ? kNoNode : repeats_.id(value))) * 0x9E3779B97F4A7C15;
  }
  return hash;
}

template <Navigable View>
std::pair<std::uint32_t, bool> TopDown<View>::note_choice(Interner& seen, VariableSet variables,
                                                          const Subject* values) {
  choice_.clear();
  for (; variables != 0; variables &= variables - 1) {
    choice_.push_back(repeats_.id(values[std::countr_zero(variables)]));
  }
  spend(2 * choice_.size());
  return seen.insert(bytes_of(choice_));
}

}  // namespace barq::engine
