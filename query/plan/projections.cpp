#include "query/plan/projections.hpp"

#include <algorithm>

namespace barq::query {
namespace {

using engine::Projection;

// They are looked through one by one.
constexpr std::size_t kMostMembersSeen = 24;

// Once a projection is whole, its members mean nothing, so it can stand for them.
Projection& projection_of_member(Projection& object, const std::string& key, std::size_t depth) {
  object.is_whole = object.is_whole || depth >= Projection::kMostDepth || object.members.size() > kMostMembersSeen;
  if (object.is_whole) return object;
  const auto known =
      std::ranges::find_if(object.members, [&](const Projection& member) { return member.key.text() == key; });
  return known != object.members.end() ? *known : object.members.emplace_back(Projection{engine::WantedLabel(key)});
}

void widen_projection(Projection& projection, const engine::Pattern& pattern, std::size_t depth);

void widen_projection_by_members(Projection& projection, const engine::form::Container& object, std::size_t depth) {
  projection.is_whole = projection.is_whole || !object.is_open;
  for (const engine::Pattern& member : object.members.all()) {
    const engine::Pattern& key = *member.member().key;
    if (key.op() == engine::Op::literal && key.is_fixed_name()) {
      widen_projection(projection_of_member(projection, key.label(), depth), *member.member().value, depth + 1);
    } else {
      projection.is_whole = true;
    }
  }
}

void widen_projection(Projection& projection, const engine::Pattern& pattern, std::size_t depth) {
  namespace form = engine::form;
  using engine::Op;
  const auto widen_by_each = [&](const std::vector<engine::Pattern>& operands) {
    for (const engine::Pattern& operand : operands) widen_projection(projection, operand, depth);
  };
  switch (pattern.op()) {
    case Op::any:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type: return;
    case Op::either: return widen_by_each(pattern.as<form::Either>().branches);
    case Op::both: return widen_by_each(pattern.as<form::Both>().operands);
    case Op::negation: return widen_projection(projection, *pattern.as<form::Negation>().operand, depth);
    case Op::container:
      if (pattern.is_container_of(engine::Kind::object))
        widen_projection_by_members(projection, pattern.container(), depth);
      return;
    case Op::variable:
    case Op::variable_comparison:
    case Op::qualified_name:
    case Op::deep:
    case Op::optional:
    case Op::member: projection.is_whole = true; return;
  }
}

void widen_projection_by_rule(Projection& record, const Route& route, bool shows_matches) {
  const RuleOptions& options = route.rule->options;
  if (options.at ? uses_record(*options.at) : !options.root_only) record.is_whole = true;
  Projection* projection = &record;
  std::size_t depth = 0;
  for (; options.at && depth < options.at->segments.size(); ++depth) {
    const PathSegment& segment = options.at->segments[depth];
    const Selector& first = segment.selectors[0];
    if (segment.is_descendant || segment.selectors.size() > 1 || first.type != Selector::Type::name)
      projection->is_whole = true;
    projection = &projection_of_member(*projection, first.name, depth);
  }
  projection->is_whole = projection->is_whole || shows_matches || route.bound > 0;
  if (!projection->is_whole) widen_projection(*projection, route.rule->pattern, depth);
}

}  // namespace

std::optional<engine::Projection> projection_of(const Plan& plan, bool shows_matches) {
  // A template's paths may look anywhere.
  Projection record{.is_whole = plan.has_edits() || (shows_matches && plan.has_templates())};
  for (const Route& route : plan.routes()) widen_projection_by_rule(record, route, shows_matches);
  return record.is_whole ? std::nullopt : std::optional(std::move(record));
}

}  // namespace barq::query
