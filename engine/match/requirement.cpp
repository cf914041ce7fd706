#include "engine/match/requirement.hpp"

#include <algorithm>

#include "engine/base/unreachable.hpp"

namespace barq::engine {
namespace {

// Throughout, `named` is the kind of node whose name the pattern is tried on, or a bar if it is tried on a value.
Requirement derive(const Pattern& pattern, Kind named);

Requirement combine(Requirement::Type type, const Pattern& pattern, std::span<const Pattern> operands, Kind named) {
  Requirement combined{type, &pattern};
  for (const Pattern& operand : operands) combined.parts.push_back(derive(operand, named));
  return combined;
}

Requirement of_member(const Pattern& member) {
  Requirement key{Requirement::Type::parent, &member, Kind::key};
  key.parts.reserve(2);
  key.parts.push_back(derive(*member.member().key, Kind::key));
  key.parts.push_back(derive(*member.member().value, Kind::bar));
  key.leading_children = 1;
  key.allows_other_children = false;
  key.is_sufficient = true;
  return key;
}

Requirement of_container(const Pattern& pattern) {
  const form::Container& container = pattern.container();
  const std::span<const Pattern> members = container.members.required();
  Requirement parent{Requirement::Type::parent, &pattern, container.kind};
  parent.parts.push_back(container.name ? derive(**container.name, Kind::element)
                                        : Requirement{Requirement::Type::nothing, &pattern});
  for (const Pattern& member : members) parent.parts.push_back(of_member(member));
  for (const Pattern& item : container.items) {
    if (!may_be_left_out(item)) parent.parts.push_back(derive(item, Kind::bar));
  }
  const bool allows_other_members = container.is_open || !container.members.optional().empty();
  parent.allows_other_children = allows_other_members || pattern.facts.has_gaps || pattern.facts.has_optional_items;
  // Members have no order, so the place of one is known only if it stands alone.
  if (!allows_other_members && !container.is_unordered && members.size() <= 1) {
    const auto before_gap = static_cast<std::size_t>(std::ranges::find(container.gaps, 1) - container.gaps.begin());
    const auto before_optional =
        static_cast<std::size_t>(std::ranges::find_if(container.items, may_be_left_out) - container.items.begin());
    parent.leading_children = members.size() + std::min(before_gap, before_optional);
  }
  parent.is_sufficient = parent.fixes_all_children() && container.members.forbidden().empty();
  return parent;
}

Requirement derive(const Pattern& pattern, Kind named) {
  const bool is_on_name = named != Kind::bar;
  switch (pattern.op()) {
    case Op::any:
    case Op::variable: return {.origin = &pattern, .is_sufficient = true};
    case Op::type:
    case Op::variable_comparison:
    case Op::optional:
    case Op::negation: return {.origin = &pattern};
    case Op::literal:
      return {.type = Requirement::Type::label,
              .origin = &pattern,
              .kind = is_on_name ? named : pattern.as<form::Literal>().kind,
              .text = pattern.label(),
              .is_sufficient = true};
    case Op::qualified_name: return {Requirement::Type::label, &pattern, named, pattern.label()};
    case Op::comparison:
    case Op::regex: return {Requirement::Type::test, &pattern, named};
    case Op::either: return combine(Requirement::Type::any_of, pattern, pattern.as<form::Either>().branches, named);
    case Op::both: return combine(Requirement::Type::all_of, pattern, pattern.as<form::Both>().operands, named);
    // Nothing lies below a name.
    case Op::deep:
      return combine(is_on_name ? Requirement::Type::all_of : Requirement::Type::at_or_below, pattern,
                     {&*pattern.as<form::Deep>().operand, 1}, named);
    case Op::member: return of_member(pattern);
    case Op::container: return is_on_name ? Requirement{.origin = &pattern} : of_container(pattern);
  }
  unreachable();
}

}  // namespace

Requirement requirement_of(const Pattern& pattern) { return derive(pattern, Kind::bar); }

}  // namespace barq::engine
