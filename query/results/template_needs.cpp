#include "query/results/template_needs.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "query/syntax/template.hpp"

namespace barq::query {
namespace {

constexpr std::size_t kAnyDepth = ~std::size_t{0};

// How far below a match a variable's places can be. A name is as deep as its key or element.
void add_depths(const engine::Pattern& pattern, engine::VariableSet variable, std::size_t depth,
                std::set<std::size_t>& depths) {
  if ((pattern.facts.may_bind & variable) == 0 || negates(pattern)) return;
  if (pattern.op() == engine::Op::variable || pattern.op() == engine::Op::deep) depths.insert(depth);
  if (pattern.op() == engine::Op::deep) depths.insert(kAnyDepth);
  for_each_part(pattern, [&](const engine::Pattern& part, engine::Role role) {
    add_depths(part, variable, role == engine::Role::child && part.op() != engine::Op::member ? depth + 1 : depth,
               depths);
  });
}

void add_depths(const TemplatePart& part, const engine::Pattern& pattern, std::set<std::size_t>& depths) {
  if (part.type == TemplatePart::Type::variable) add_depths(pattern, engine::only(part.variable), 0, depths);
  if (part.type == TemplatePart::Type::path) {
    depths.insert(part.path->segments.size());
    if (std::ranges::any_of(part.path->segments, &PathSegment::is_descendant)) depths.insert(kAnyDepth);
  }
  if (part.type != TemplatePart::Type::call && part.type != TemplatePart::Type::fallback) return;
  for (const TemplatePart& inner : part.parts) add_depths(inner, pattern, depths);
}

// Each place counts once in a group, and a gatherer can ensure that only within one tree. A match and one inside it
// can share a place only if the place can lie at different depths below a match.
bool nested_matches_may_share_places(const Plan& plan) {
  std::map<std::pair<std::size_t, std::size_t>, std::set<std::size_t>> depths;
  for (const Route& route : plan.routes()) {
    const Template& output = *route.rule->output;
    for (const TemplatePart* call : output.aggregates)
      add_depths(*call, route.rule->pattern, depths[{output.number, call->scope}]);
  }
  const bool can_nest =
      std::ranges::any_of(plan.routes(), [](const Route& route) { return !route.rule->options.root_only; });
  return can_nest && std::ranges::any_of(depths, [](const auto& entry) { return entry.second.size() > 1; });
}

}  // namespace

Needs needs_of_templates(const Plan& plan, const SearchOptions& options) {
  const Details& asked = options.details;
  Needs needs{Feed::rows};
  needs.details = {.place = asked.place && options.report != Report::columns,
                   .node = false,
                   .bindings = false,
                   .pretty = asked.pretty,
                   .text_only = asked.text_only,
                   .each_row = asked.each_row};
  for (const Route& route : plan.routes()) {
    const Template& output = *route.rule->output;
    const bool takes_bindings = output.style == Template::Style::line_for_binding;
    needs.details.bindings = needs.details.bindings || (takes_bindings && !route.rule->variables.empty());
    needs.details.place = needs.details.place || output.uses_place;
  }
  needs.whole_matches = nested_matches_may_share_places(plan);
  return needs;
}

}  // namespace barq::query
