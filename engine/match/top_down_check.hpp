// The checking half of the top-down matcher. Include it only to instantiate the matcher for a view.
#pragma once

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/base/unreachable.hpp"
#include "engine/match/top_down.hpp"

namespace barq::engine {

template <Navigable View>
void TopDown<View>::start(const View& view, Node first) {
  view_ = &view;
  first_ = first;
  repeats_.start(view, first);
  for (auto& entry : distances_to_match_) entry.second.clear();
}

template <Navigable View>
bool TopDown<View>::holds(const Pattern& pattern, Subject subject) {
  const auto holds_here = [&](const Pattern& operand) { return holds(operand, subject); };
  switch (pattern.op()) {
    case Op::any: return true;
    case Op::variable: {
      if ((bound_ & pattern.facts.binds) == 0) return true;
      const Subject value = values_[pattern.as<form::Variable>().number];
      return value != kNoNode && repeats_.equal(value, subject);
    }
    case Op::variable_comparison:
      return (bound_ & pattern.facts.mentions) == 0 ||
             holds_comparison(pattern.as<form::VariableComparison>(), subject);
    case Op::optional: return holds_here(operand_of(pattern));
    case Op::literal:
      return subject_kind(*view_, subject) == pattern.as<form::Literal>().kind &&
             has_text(*view_, node_of(subject), pattern);
    case Op::comparison:
    case Op::regex:
    case Op::type: return holds_test(pattern, subject);
    case Op::qualified_name: return has_qualified_name(pattern, node_of(subject));
    case Op::member: return holds_member(pattern.member(), subject);
    case Op::container: return !is_name(subject) && holds_container(pattern, subject);
    case Op::either: return std::ranges::any_of(pattern.as<form::Either>().branches, holds_here);
    case Op::both: return std::ranges::all_of(pattern.as<form::Both>().operands, holds_here);
    case Op::negation:
      return (pattern.facts.mentions & ~bound_) != 0 || !holds_here(*pattern.as<form::Negation>().operand);
    case Op::deep:
      return is_name(subject) ? holds_here(*pattern.as<form::Deep>().operand) : holds_below(pattern, subject);
  }
  unreachable();
}

// `holds_name` and `holds_member` are inline, so that the usual cases are settled without a call.
template <Navigable View>
inline bool TopDown<View>::holds_name(const Pattern& name, Node node) {
  if (name.op() == Op::literal) return name.is_literal_string() && has_text(*view_, node, name);
  return name.op() == Op::any || holds(name, name_of(node));
}

template <Navigable View>
inline bool TopDown<View>::holds_member(const form::Member& member, Node key) {
  const Pattern& value = *member.value;
  const bool is_free = value.op() == Op::any || (value.op() == Op::variable && (bound_ & value.facts.binds) == 0);
  return holds_name(*member.key, key) && (is_free || holds(value, key + 1));
}

template <Navigable View>
bool TopDown<View>::holds_comparison(const form::VariableComparison& comparison, Subject subject) const {
  const Subject other = values_[comparison.variable.number];
  if (other == kNoNode || !is_scalar(subject_kind(*view_, subject))) return false;
  return passes_comparison(subject_kind(*view_, subject), view_->text(node_of(subject)), comparison.relation,
                           subject_kind(*view_, other), view_->text(node_of(other)), view_->scalars());
}

template <Navigable View>
bool TopDown<View>::has_qualified_name(const Pattern& pattern, Node node) {
  if (!has_text(*view_, node, pattern)) return false;
  const auto& name = pattern.as<form::QualifiedName>();
  const Namespace* name_space = view_->name_space(node);
  if (name_space == nullptr) return name.qualifier.empty();
  return name.qualifier == (name.is_uri ? name_space->uri : name_space->prefix);
}

template <Navigable View>
bool TopDown<View>::holds_test(const Pattern& test, Subject subject) {
  const Node node = node_of(subject);
  const Kind kind = subject_kind(*view_, subject);
  if (!is_scalar(kind)) return false;
  if constexpr (requires { view_->passes(test, kind, node); }) {
    return view_->passes(test, kind, node);
  } else {
    return passes_test(test, kind, view_->text(node), view_->scalars());
  }
}

// A subtree is a range of positions, so `**` asks whether the next match of its operand comes before the range ends.
template <Navigable View>
bool TopDown<View>::holds_below(const Pattern& deep, Node node) {
  const Pattern& operand = *deep.as<form::Deep>().operand;
  const Node end = view_->after(node);
  if ((deep.facts.mentions & bound_) != 0) {
    return any_place({{&operand, 1}, false, true}, {node, end}, node, [&](Node at) { return holds(operand, at); });
  }
  auto& distances = distances_to_match_[deep.facts.id];
  if (distances.size() < end - first_) distances.resize(end - first_, 0);
  Node found = node;
  while (found < end) {
    if (distances[found - first_] == 0) {
      const bool hit = is_value(view_->kind(found)) && may_match(*view_, found, operand) && holds(operand, found);
      distances[found - first_] = hit ? 1 : 2;
    }
    if (distances[found - first_] == 1) break;
    found += distances[found - first_] - 1;
  }
  // The positions that were passed now point straight at the result.
  for (Node at = node; at < found;) {
    const Node next = at + distances[at - first_] - 1;
    distances[at - first_] = found - at + 1;
    at = next;
  }
  return found < end;
}

template <Navigable View>
bool TopDown<View>::holds_container(const Pattern& container, Node node) {
  if (view_->kind(node) != container.container().kind || !may_match(*view_, node, container)) return false;
  const std::uint32_t size = view_->size(node);
  if (container.facts.may_be_larger ? size < container.facts.nodes : size != container.facts.nodes) return false;
  if (container.name() != nullptr && !holds_name(*container.name(), node)) return false;
  if (!uses_joins({0, size}) || (container.facts.mentions & bound_) != 0) return holds_children(container, node);
  // This verdict is the same for every choice that is being tried.
  const std::uint64_t pair = std::uint64_t{container.facts.id} << 32 | node;
  if (const auto known = verdicts_.find(pair); known != verdicts_.end()) {
    note_shortcut(Shortcut::remembered_verdict);
    return known->second;
  }
  const bool verdict = holds_children(container, node);
  verdicts_.emplace(pair, verdict);
  return verdict;
}

template <Navigable View>
bool TopDown<View>::holds_children(const Pattern& container, Node node) {
  const auto [members, items] = children_of(*view_, node);
  const form::Container& written = container.container();
  const std::size_t least_items = container.facts.has_optional_items ? 0 : written.items.size();
  if (least_items > 1 && count_siblings(*view_, items, least_items) < least_items) return false;
  if (!written.is_open && !allows_all_members(container, members)) return false;
  if (!holds_unordered(written.members.required(), members, container.facts.members_compete)) return false;
  if (!written.members.forbidden().empty() && has_forbidden_member(container, members)) return false;
  if (written.kind == Kind::object) return true;
  if (written.is_unordered) return holds_unordered(written.items, items, written.items.size() > 1);
  if (container.facts.has_optional_items) return holds_with_optional_items(written, items);
  // The earliest place of each group leaves the most room for the rest, so nothing is ever taken back.
  Node from = items.first;
  for (const ItemGroup& group : container.facts.groups) {
    from = end_of_first_fit(container, group, items, from);
    if (from == kNoNode) return false;
  }
  return true;
}

// If each required member can have a member of the node, and each of those a member of the pattern, then both can at
// once (Mendelsohn and Dulmage). This function checks the second condition.
template <Navigable View>
bool TopDown<View>::allows_all_members(const Pattern& container, Siblings members) {
  const std::span<const Pattern> allowed = container.container().members.allowed();
  const std::size_t required = container.container().members.required().size();
  const std::size_t count = count_siblings(*view_, members, allowed.size() + 1);
  if (count <= required || count > allowed.size()) return count == required;
  const auto matching = matchings_.borrow();
  matching->clear();
  for (Node key = members.first; key < members.end; key = view_->after(key)) {
    spend(allowed.size());
    for (Node part = 0; part < allowed.size(); ++part) {
      if (may_match(*view_, key, allowed[part]) && holds(allowed[part], key)) matching->add_choice(part);
    }
    if (matching->choices_in_row() == 0) return false;
    matching->end_row();
  }
  return matching->has_matching();
}

// Follows all the ways at once: `reached[i]` says whether the first i items can take the siblings so far.
template <Navigable View>
bool TopDown<View>::holds_with_optional_items(const form::Container& container, Siblings items) {
  const std::size_t count = container.items.size();
  const auto lease = reached_items_.borrow();
  std::vector<char>& reached = *lease;
  reached.assign(count + 1, 0);
  reached[0] = 1;
  for (Node node = items.first;; node = view_->after(node)) {
    for (std::size_t item = 0; item < count; ++item) {
      if (reached[item] && may_be_left_out(container.items[item])) reached[item + 1] = 1;
    }
    if (node >= items.end || (reached[count] && container.gaps[count])) return reached[count] != 0;
    spend(count);
    for (std::size_t item = count + 1; item-- > 0;) {
      const auto takes = [&](const Pattern& before) { return may_match(*view_, node, before) && holds(before, node); };
      const bool stays = reached[item] && container.gaps[item];
      reached[item] = stays || (item > 0 && reached[item - 1] && takes(container.items[item - 1])) ? 1 : 0;
    }
    if (std::ranges::count(reached, 1) == 0) return false;
  }
}

template <Navigable View>
bool TopDown<View>::has_forbidden_member(const Pattern& container, Siblings members) {
  return std::ranges::any_of(container.container().members.forbidden(), [&](const Pattern& member) {
    return (member.facts.mentions & ~bound_) == 0 &&
           any_place({{&member, 1}}, members, members.first, [&](Node at) { return holds(member, at); });
  });
}

template <Navigable View>
bool TopDown<View>::holds_unordered(std::span<const Pattern> patterns, Siblings siblings, bool compete) {
  if (patterns.size() > kMostScannedParts) return holds_many_unordered(patterns, siblings, compete);
  if (!compete) return holds_distinct_keys(patterns, siblings);
  const auto matching = matchings_.borrow();
  matching->clear();
  for (const Pattern& pattern : patterns) {
    if (pattern.op() == Op::optional) continue;
    any_place({{&pattern, 1}}, siblings, siblings.first, [&](Node at) {
      if (holds(pattern, at)) matching->add_choice(at);
      return matching->choices_in_row() == patterns.size();
    });
    if (matching->choices_in_row() == 0) return false;
    matching->end_row();
  }
  return matching->has_matching();
}

template <Navigable View>
bool TopDown<View>::holds_many_unordered(std::span<const Pattern> patterns, Siblings siblings, bool compete) {
  // Most values that fail do so early, and then no table is needed.
  if (!holds_unordered(patterns.first(kMostScannedParts / 3), siblings, compete)) return false;
  note_shortcut(Shortcut::table_of_labels);
  const auto table = label_tables_.borrow();
  table->assign(*view_, siblings);
  spend(table->size());
  const auto matching = matchings_.borrow();
  matching->clear();
  const std::size_t enough = compete ? patterns.size() : 1;
  for (const Pattern& pattern : patterns) {
    if (pattern.op() == Op::optional) continue;
    const auto offer = [&](Node at) {
      if (holds(pattern, at)) matching->add_choice(at);
      return matching->choices_in_row() == enough;
    };
    if (const std::string* label = LabelTable::fixed_label(pattern); label == nullptr) {
      any_place({{&pattern, 1}}, siblings, siblings.first, offer);
    } else {
      for (const LabelTable::Entry entry : table->find(*label)) {
        spend();
        if (offer(entry.node)) break;
      }
    }
    if (matching->choices_in_row() == 0) return false;
    matching->end_row();
  }
  return !compete || matching->has_matching();
}

// Each search starts where the last one ended: members mostly come in the order in which they are written.
template <Navigable View>
bool TopDown<View>::holds_distinct_keys(std::span<const Pattern> members, Siblings siblings) {
  Node at = siblings.first;
  const auto step = [&] {
    spend();
    at = view_->after(at);
    if (at >= siblings.end) at = siblings.first;
  };
  for (const Pattern& member : members) {
    if (member.op() == Op::optional) continue;
    if (member.op() != Op::member || member.facts.symbol == kBar || uses_joins(siblings)) {
      if (!any_place({{&member, 1}}, siblings, siblings.first, [&](Node place) { return holds(member, place); }))
        return false;
      continue;
    }
    if (at >= siblings.end) return false;
    for (const Node start = at; !may_match(*view_, at, member) || !holds_member(member.member(), at);) {
      step();
      if (at == start) return false;
    }
    step();
  }
  return true;
}

template <Navigable View>
Node TopDown<View>::end_of_sequence(std::span<const Pattern> patterns, Node start, Node end) {
  for (const Pattern& pattern : patterns) {
    if (start == end || !may_match(*view_, start, pattern) || !holds(pattern, start)) return kNoNode;
    start = view_->after(start);
    spend();
  }
  return start;
}

template <Navigable View>
Node TopDown<View>::end_of_first_fit(const Pattern& container, ItemGroup group, Siblings items, Node from) {
  const Sequence sequence{container.items_of(group), group.at_end};
  Node sequence_end = kNoNode;
  const auto fits = [&](Node at) {
    sequence_end = end_of_sequence(sequence.patterns, at, items.end);
    return sequence_end != kNoNode && (!group.at_end || sequence_end == items.end);
  };
  if (group.at_start && !fits(from)) return kNoNode;
  if (!group.at_start && !any_place(sequence, items, from, fits)) return kNoNode;
  return sequence_end;
}

// Visits, in order, at least every place from `from` on where the sequence can start, until `visit` returns true.
template <Navigable View>
template <class Visit>
bool TopDown<View>::any_place(const Sequence& sequence, Siblings siblings, Node from, const Visit& visit) {
  if (!uses_joins(siblings)) return any_scanned_place(sequence, siblings, from, visit);
  const VariableSet key = binds_of(sequence) & bound_;
  note_shortcut(Shortcut::hash_join);
  note_shortcut(Shortcut::hash_join_without_all_variables, (sequence.patterns[0].facts.mentions & bound_ & ~key) != 0);
  const Join& join = join_for(sequence, siblings, key);
  const std::uint64_t hash = hash_values(key);
  for (auto place = std::ranges::lower_bound(join, std::pair(hash, from)); place != join.end(); ++place) {
    if (place->first != hash) break;
    spend(4);
    if (visit(place->second)) return true;
  }
  return false;
}

template <Navigable View>
template <class Visit>
bool TopDown<View>::any_scanned_place(const Sequence& sequence, Siblings siblings, Node from, const Visit& visit) {
  const Pattern& first = sequence.patterns[0];
  if (sequence.anywhere_below) {
    for (Node at = from; at < siblings.end; ++at) {
      spend();
      if (is_value(view_->kind(at)) && may_match(*view_, at, first) && visit(at)) return true;
    }
    return false;
  }
  if (sequence.at_end) {
    const std::size_t count = count_siblings(*view_, {from, siblings.end}, ~std::size_t{0});
    spend(count);
    if (count < sequence.patterns.size()) return false;
    for (std::size_t skipped = sequence.patterns.size(); skipped < count; ++skipped) from = view_->after(from);
    return visit(from);
  }
  // Looking for the value of a variable is the inner loop of most patterns that repeat one.
  const Node to_value = first.op() == Op::member ? 1 : 0;
  const Pattern& value = first.op() == Op::member ? *first.member().value : first;
  const bool is_bound = value.op() == Op::variable && (bound_ & value.facts.binds) != 0;
  const Subject wanted = is_bound ? values_[value.as<form::Variable>().number] : kNoNode;
  for (Node at = from; at < siblings.end; at = view_->after(at)) {
    spend();
    if (may_match(*view_, at, first) && (wanted == kNoNode || view_->may_equal(wanted, at + to_value)) && visit(at))
      return true;
  }
  return false;
}

}  // namespace barq::engine
