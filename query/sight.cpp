#include "query/sight.hpp"

#include <algorithm>

namespace barq::query {
namespace {

// They are looked through one by one.
constexpr std::size_t kMostMembersSeen = 24;

// Once a sight is whole, its members mean nothing, so it can stand for them.
Sight& sight_of_member(Sight& object, const std::string& key, std::size_t depth) {
  object.is_whole = object.is_whole || depth >= Sight::kMostDepth || object.members.size() > kMostMembersSeen;
  if (object.is_whole) return object;
  const auto known =
      std::ranges::find_if(object.members, [&](const Sight& member) { return member.key.text() == key; });
  return known != object.members.end() ? *known : object.members.emplace_back(Sight{engine::WantedLabel(key)});
}

void widen_sight(Sight& sight, const engine::Pattern& pattern, std::size_t depth);

void widen_sight_by_members(Sight& sight, const engine::form::Container& object, std::size_t depth) {
  sight.is_whole = sight.is_whole || !object.is_open;
  for (const engine::Pattern& member : object.members.all()) {
    const engine::Pattern& key = *member.member().key;
    if (key.op() == engine::Op::literal && key.is_fixed_name()) {
      widen_sight(sight_of_member(sight, key.label(), depth), *member.member().value, depth + 1);
    } else {
      sight.is_whole = true;
    }
  }
}

void widen_sight(Sight& sight, const engine::Pattern& pattern, std::size_t depth) {
  namespace form = engine::form;
  using engine::Op;
  const auto widen_by_each = [&](const std::vector<engine::Pattern>& operands) {
    for (const engine::Pattern& operand : operands) widen_sight(sight, operand, depth);
  };
  switch (pattern.op()) {
    case Op::any:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type: return;
    case Op::either: return widen_by_each(pattern.as<form::Either>().branches);
    case Op::both: return widen_by_each(pattern.as<form::Both>().operands);
    case Op::negation: return widen_sight(sight, *pattern.as<form::Negation>().operand, depth);
    case Op::container:
      if (pattern.is_container_of(engine::Kind::object)) widen_sight_by_members(sight, pattern.container(), depth);
      return;
    case Op::variable:
    case Op::variable_comparison:
    case Op::qualified_name:
    case Op::deep:
    case Op::optional:
    case Op::member: sight.is_whole = true; return;
  }
}

void widen_sight_by_rule(Sight& record, const Route& route, bool shows_matches) {
  const RuleOptions& options = route.rule->options;
  if (options.at ? uses_record(*options.at) : !options.root_only) record.is_whole = true;
  Sight* sight = &record;
  std::size_t depth = 0;
  for (; options.at && depth < options.at->segments.size(); ++depth) {
    const PathSegment& segment = options.at->segments[depth];
    const Selector& first = segment.selectors[0];
    if (segment.is_descendant || segment.selectors.size() > 1 || first.type != Selector::Type::name)
      sight->is_whole = true;
    sight = &sight_of_member(*sight, first.name, depth);
  }
  sight->is_whole = sight->is_whole || shows_matches || route.bound > 0;
  if (!sight->is_whole) widen_sight(*sight, route.rule->pattern, depth);
}

}  // namespace

std::optional<Sight> sight_of(const Plan& plan, bool shows_matches) {
  // A template's paths may look anywhere.
  Sight record{.is_whole = plan.has_edits() || (shows_matches && plan.has_templates())};
  for (const Route& route : plan.routes()) widen_sight_by_rule(record, route, shows_matches);
  return record.is_whole ? std::nullopt : std::optional(std::move(record));
}

}  // namespace barq::query
