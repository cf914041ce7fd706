// The planner. Its thresholds come from the matcher benchmark; docs/performance.md has the figures.
#include "query/plan.hpp"

#include <algorithm>

#include "engine/edit/automaton.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Pattern;
using engine::RigidPart;

constexpr std::size_t kRulesForAutomaton = 4;
constexpr std::uint32_t kLargestEditAutomaton = 200;
constexpr std::uint32_t kSmallestForLabelCounts = 16;

// Strings say more than names, and a bare object or array says nothing.
std::size_t selectivity(const RigidPart& part) {
  std::size_t score = 0;
  for (const engine::Symbol symbol : part.symbols) {
    const Kind kind = engine::kind_of(symbol);
    score += kind == Kind::string ? 4 : kind == Kind::key || kind == Kind::element ? 2 : is_scalar(kind) ? 1 : 0;
  }
  return score;
}

std::optional<RigidPart> best_rigid_part(const engine::Requirement& required) {
  auto parts = engine::rigid_parts(required);
  if (parts.empty()) return std::nullopt;
  return std::move(*std::ranges::max_element(parts, {}, selectivity));
}

void choose(Route& route, std::string_view name, std::string_view reason) {
  route.engine = &engine_named(name);
  route.reason = reason;
}

void choose_for_distance(Route& route) {
  const Pattern& pattern = route.rule->pattern;
  if (const auto obstacle = engine::edit_automaton_obstacle(pattern); !obstacle.empty()) {
    return choose(route, "edit-assignment", obstacle);
  }
  if (pattern.nodes > kLargestEditAutomaton) {
    return choose(route, "edit-assignment",
                  "the pattern is large, and the recursion visits only pairs within the bound");
  }
  choose(route, "edit-automaton", "the order of all children is fixed");
}

void choose_for_exact(Route& route) {
  const Pattern& pattern = route.rule->pattern;
  if (route.rule->options.root_only) return choose(route, "top-down", "only the roots of records are tried");
  if (!route.part) return choose(route, "top-down", "the pattern has no rigid part");
  if (route.part->is_whole) return choose(route, "forward", "the whole pattern is rigid");
  if (selectivity(*route.part) == 0) return choose(route, "top-down", "the rigid part names no label");
  const bool has_string = std::ranges::count(route.part->symbols, Kind::string, engine::kind_of) > 0;
  if (pattern.kind == Kind::element && pattern.symbol != engine::kBar && !has_string) {
    return choose(route, "top-down", "a scan for the root's name finds the candidates without climbing");
  }
  choose(route, "forward", "the rigid part is rarer than the root; the rest is verified top-down");
}

std::string_view obstacle_for(const Engine& forced, const Route& route) {
  const Pattern& pattern = route.rule->pattern;
  if (route.bound > 0 && !forced.measures_distance()) return "it matches exactly, and -k or --top asks for distances";
  if (forced.needs_rigid_part() && !route.part) {
    return "it needs a rigid part: labels, _ and variables in a fixed order, outside any |, ! or **";
  }
  if (forced.method == Method::level_order && !engine::is_tree_top(pattern)) {
    return "it needs a tree top: an array or element in which every list of items has one ..., at its end";
  }
  const bool is_automaton = forced.method == Method::edit_automaton || forced.method == Method::edit_dp;
  return is_automaton ? engine::edit_automaton_obstacle(pattern) : std::string_view();
}

void force(Route& route, const Engine& forced) {
  if (const auto obstacle = obstacle_for(forced, route); !obstacle.empty()) {
    const std::string& name = route.rule->name;
    throw std::invalid_argument("the " + std::string(forced.name) + " engine cannot run " +
                                (name.empty() ? "this pattern" : "rule " + name) + ": " + std::string(obstacle));
  }
  choose(route, forced.name, "it was asked for");
}

void prepare_backward(Route& route) {
  using Matcher = engine::BackwardMatcher<engine::Symbol>;
  for (const auto anchor : {engine::Anchor::first, engine::Anchor::last}) {
    auto matcher = std::make_unique<Matcher>(route.part->linear(), engine::Notation::prefix_bar, anchor);
    if (route.backward && matcher->longest_shift() <= route.backward->longest_shift()) continue;
    route.backward = std::move(matcher);
    route.anchor = anchor;
  }
}

void prepare(Route& route) {
  const Pattern& pattern = route.rule->pattern;
  const Engine& chosen = *route.engine;
  switch (chosen.method) {
    case Method::forward: route.forward.emplace(route.part->linear()); break;
    case Method::backward: prepare_backward(route); break;
    case Method::ranked_backward: {
      engine::RankedString ranked;
      ranked.assign(route.part->linear(), chosen.notation);
      route.ranked_backward = std::make_unique<engine::BackwardMatcher<engine::RankedSymbol>>(
          ranked.linear(), chosen.notation, chosen.anchor);
      break;
    }
    case Method::level_order: route.level_order.emplace(pattern); break;
    case Method::index: route.prefix_pattern.emplace(*route.part); break;
    default:
      if (route.bound > 0 && pattern.nodes >= kSmallestForLabelCounts) route.label_counts.emplace(route.required);
  }
}

}  // namespace

const Engine& engine_named(std::string_view name) {
  const auto* found = std::ranges::find(kEngines, name, &Engine::name);
  if (found != std::end(kEngines)) return *found;
  std::string message = "unknown engine '" + std::string(name) + "'; there are";
  for (const Engine& known : kEngines) message.append(&known == kEngines ? " " : ", ").append(known.name);
  throw std::invalid_argument(message);
}

Plan::Plan(std::vector<Rule> rules, std::string_view engine_name, std::size_t top)
    : rules_(std::move(rules)), routes_(rules_.size()), top_(top) {
  const Engine& wanted = engine_named(engine_name);
  const bool automatic = wanted.method == Method::automatic;
  if (wanted.method == Method::tree_automaton || (automatic && rules_.size() >= kRulesForAutomaton)) terms_.emplace();
  std::uint32_t next_id = 0;
  for (std::uint32_t index = 0; index < rules_.size(); ++index) {
    Rule& rule = rules_[index];
    Route& route = routes_[index];
    analyse(rule.pattern, next_id);
    route.rule = &rule;
    route.bound = rule.options.max_distance.value_or(top > 0 ? engine::kUnbounded : 0);
    route.required = requirement_of(rule.pattern);
    route.literals = required_literals(route.required, rule.options.costs.labels_lost(route.bound));
    if (route.bound == 0) route.part = best_rigid_part(route.required);
    if (terms_) terms_->add_rule(index, route.required, route.literals.misses);
    if (!automatic && !terms_) {
      force(route, wanted);
    } else if (route.bound > 0) {
      choose_for_distance(route);
    } else if (terms_) {
      choose(route, "top-down", "it verifies the tree automaton's candidates");
    } else {
      choose_for_exact(route);
    }
    prepare(route);
  }
}

}  // namespace barq::query
