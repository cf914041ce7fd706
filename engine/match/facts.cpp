// Derives the facts of a pattern, from its leaves up.
#include <algorithm>
#include <unordered_set>

#include "engine/match/pattern.hpp"

namespace barq::engine {
namespace {

std::vector<ItemGroup> split_at_gaps(const form::Container& container) {
  assert(container.gaps.size() == container.items.size() + 1);
  std::vector<ItemGroup> groups;
  const auto count = static_cast<std::uint32_t>(container.items.size());
  if (count == 0 && !container.gaps[0]) return {{0, 0, true, true}};
  for (std::uint32_t item = 0; item < count; ++item) {
    if (item == 0 || container.gaps[item]) groups.push_back({item, 0, !container.gaps[item], false});
    ++groups.back().count;
  }
  if (count > 0) groups.back().at_end = !container.gaps[count];
  return groups;
}

bool compete(std::span<const Pattern> members) {
  std::unordered_set<std::string_view> keys;
  return members.size() > 1 && std::ranges::any_of(members, [&](const Pattern& member) {
           return !member.name()->is_fixed_name() || !keys.insert(member.name()->label()).second;
         });
}

// The variables that stand for the very node that the pattern is tried on.
VariableSet variables_for(const Pattern& pattern) {
  if (pattern.op() == Op::variable) return pattern.facts.binds;
  VariableSet variables = 0;
  if (pattern.op() != Op::both) return variables;
  for (const Pattern& operand : pattern.as<form::Both>().operands) variables |= variables_for(operand);
  return variables;
}

bool share_a_variable(std::span<const Pattern> children) {
  VariableSet seen = 0;
  for (const Pattern& child : children) {
    const VariableSet own = variables_for(child.op() == Op::member ? *child.member().value : child);
    if ((seen & own) != 0) return true;
    seen |= own;
  }
  return false;
}

void analyse_member(const form::Member& member, Facts& facts) {
  if (member.key->is_fixed_name()) facts.symbol = make_symbol(Kind::key, member.key->label());
  facts.nodes = 1 + member.value->facts.nodes;
  facts.may_be_larger = member.value->facts.may_be_larger;
  facts.is_one_value = member.key->op() == Op::literal && member.value->facts.is_one_value;
}

void add_child(const Facts& child, Facts& facts) {
  facts.nodes += child.nodes;
  facts.may_be_larger = facts.may_be_larger || child.may_be_larger;
  facts.is_one_value = facts.is_one_value && child.is_one_value;
}

void analyse_container(const form::Container& container, Facts& facts) {
  facts.groups = split_at_gaps(container);
  facts.has_gaps = container.is_unordered || std::ranges::count(container.gaps, 1) > 0;
  facts.members_compete = compete(container.members.required());
  facts.needs_equal_children = share_a_variable(container.members.required()) || share_a_variable(container.items);
  facts.has_optional_items = std::ranges::any_of(container.items, may_be_left_out);
  facts.may_be_larger = container.is_open || facts.has_gaps;
  facts.is_one_value = !facts.may_be_larger;
  if (container.name) {
    const Pattern& name = **container.name;
    facts.is_one_value = facts.is_one_value && name.facts.is_one_value;
    if (name.is_fixed_name()) facts.symbol = make_symbol(Kind::element, name.label());
  } else {
    facts.symbol = plain_symbol(container.kind);
  }
  for (const Pattern& member : container.members.all()) {
    switch (member.member().presence) {
      case Presence::required: add_child(member.facts, facts); break;
      case Presence::optional: facts.may_be_larger = true; [[fallthrough]];
      case Presence::forbidden: facts.is_one_value = false;
    }
  }
  for (const Pattern& item : container.items) add_child(item.facts, facts);
}

// `may_be_in_element` is false where the pattern can only be tried on what has no element around it.
void analyse(Pattern& pattern, std::uint32_t& next_id, bool may_be_in_element) {
  Facts& facts = pattern.facts;
  facts = {};
  facts.id = next_id++;
  if (pattern.op() == Op::container) may_be_in_element = pattern.is_container_of(Kind::element);
  for_each_part(pattern, [&](Pattern& part, Role /*role*/) {
    analyse(part, next_id, may_be_in_element);
    facts.shared |= facts.mentions & part.facts.mentions;
    facts.repeated |= part.facts.repeated | facts.shared;
    facts.mentions |= part.facts.mentions;
    facts.compared |= part.facts.compared;
    if (negates(part)) return;
    const bool is_optional = may_be_left_out(part);
    facts.may_bind |= part.facts.may_bind;
    if (!is_optional) facts.binds |= part.facts.binds;
    if (!part.facts.has_even_rows || (is_optional && part.facts.may_bind != 0)) facts.has_even_rows = false;
  });
  switch (pattern.op()) {
    case Op::variable:
      facts.binds = facts.may_bind = facts.mentions = only(pattern.as<form::Variable>().number);
      facts.may_be_larger = true;
      break;
    case Op::literal:
      facts.symbol = make_symbol(pattern.as<form::Literal>().kind, pattern.label());
      facts.is_one_value = true;
      break;
    case Op::comparison:
      // In an element a number stands for all its spellings, which are unequal strings.
      facts.is_one_value = pattern.as<form::Comparison>().relation == Relation::equal && !may_be_in_element;
      break;
    case Op::regex:
    case Op::type:
    case Op::qualified_name: break;
    case Op::both:
      for (const Pattern& operand : pattern.as<form::Both>().operands) {
        facts.symbol = std::max(facts.symbol, operand.facts.symbol);
      }
      facts.may_be_larger = true;
      facts.has_even_rows = facts.has_even_rows && facts.shared == 0;
      break;
    case Op::variable_comparison:
      facts.mentions = facts.compared = only(pattern.as<form::VariableComparison>().variable.number);
      break;
    case Op::optional:
      facts.symbol = operand_of(pattern).facts.symbol;
      facts.nodes = 0;
      facts.binds = 0;
      facts.may_be_larger = true;
      facts.has_even_rows = facts.may_bind == 0;
      break;
    case Op::negation:
      facts.binds = facts.may_bind = 0;
      facts.has_even_rows = true;
      [[fallthrough]];
    case Op::any:
    case Op::deep: facts.may_be_larger = true; break;
    case Op::either:
      // Under a negation the branches may differ, and a variable that one of them lacks has no value after it.
      for (const Pattern& branch : pattern.as<form::Either>().branches) facts.binds &= branch.facts.binds;
      facts.shared = 0;
      facts.has_even_rows = facts.may_bind == 0;
      facts.may_be_larger = true;
      break;
    case Op::member: analyse_member(pattern.member(), facts); break;
    case Op::container: analyse_container(pattern.container(), facts); break;
  }
}

}  // namespace

void analyse(Pattern& pattern, std::uint32_t& next_id) { analyse(pattern, next_id, true); }

}  // namespace barq::engine
