// The planner. Its thresholds come from the matcher benchmark; docs/performance.md has the figures.
#include "query/plan/plan.hpp"

#include <algorithm>

namespace barq::query {
namespace {

using engine::Kind;
using engine::RigidPart;

constexpr std::ptrdiff_t kRulesForAutomaton = 4;
constexpr std::uint32_t kLargestDistanceAutomaton = 200;
constexpr std::uint32_t kSmallestForLabelCounts = 16;

// Strings say more than names, and a bare object or array says nothing.
std::size_t selectivity(const RigidPart& part) {
  std::size_t score = 0;
  for (const engine::Symbol symbol : part.symbols) {
    const Kind kind = engine::kind_of(symbol);
    if (kind == Kind::string) {
      score += 4;
    } else if (kind == Kind::key || kind == Kind::element) {
      score += 2;
    } else if (is_scalar(kind)) {
      score += 1;
    }
  }
  return score;
}

std::optional<RigidPart> best_rigid_part(const engine::Requirement& required) {
  auto parts = engine::rigid_parts(required);
  if (parts.empty()) return std::nullopt;
  return std::move(*std::ranges::max_element(parts, {}, selectivity));
}

void derive_filters(Route& route, std::size_t rules) {
  // A larger rule set has no use for fragments, and finding them compiles each regex a second time.
  constexpr std::size_t kMostRulesWithFragments = 16;
  const Rule& rule = *route.rule;
  route.required = requirement_of(rule.pattern);
  route.literals = required_literals(route.required, rule.options.costs.labels_lost(route.bound));
  if (route.bound == 0 && rules <= kMostRulesWithFragments)
    route.literals.fragments = required_fragments(route.required);
  if (route.bound == 0) route.part = best_rigid_part(route.required);
  if (route.bound > 0 && rule.pattern.facts.nodes >= kSmallestForLabelCounts)
    route.label_counts.emplace(route.required);
  if (rule.options.at) route.path_literals.emplace(*rule.options.at, route.literals);
}

struct Choice {
  const Engine& engine;
  std::string_view reason;
};

Choice choose_for_distance(const Route& route) {
  if (const auto obstacle = kDistanceAutomaton.obstacle(route); !obstacle.empty()) return {kEditAssignment, obstacle};
  if (route.rule->pattern.facts.nodes > kLargestDistanceAutomaton) {
    return {kEditAssignment, "the pattern is large, and the recursion visits only pairs within the bound"};
  }
  return {kDistanceAutomaton, "the order of all children is fixed"};
}

Choice choose_for_exact(const Route& route) {
  if (route.rule->options.root_only) return {kTopDown, "only the roots of records are tried"};
  if (route.rule->options.at) return {kTopDown, "only what the path selects is tried"};
  if (!route.part) return {kTopDown, "the pattern has no rigid part"};
  if (route.part->is_whole) return {kForward, "the whole pattern is rigid"};
  if (selectivity(*route.part) == 0) return {kTopDown, "the rigid part names no label"};
  const bool has_string = std::ranges::count(route.part->symbols, Kind::string, engine::kind_of) > 0;
  if (route.required.kind == Kind::element && route.required.symbol() != engine::kBar && !has_string) {
    return {kTopDown, "a scan for the root's name finds the candidates without climbing"};
  }
  return {kForward, "the rigid part is rarer than the root; the rest is verified top-down"};
}

Choice choose(const Route& route, const Engine* forced, bool uses_automaton) {
  if (route.rule->is_path) return {kTopDown, "a path is followed from the root of each record"};
  if (forced != nullptr && !uses_automaton) return {*forced, "it was asked for"};
  if (route.bound > 0) return choose_for_distance(route);
  if (uses_automaton && !route.rule->options.at) return {kTopDown, "it verifies the tree automaton's candidates"};
  return choose_for_exact(route);
}

void require_able_engine(const Route& route) {
  const std::string_view obstacle = route.engine->obstacle(route);
  if (obstacle.empty()) return;
  const std::string& name = route.rule->name;
  throw std::invalid_argument("the " + std::string(route.engine->name) + " engine cannot run " +
                              (name.empty() ? "this pattern" : "rule " + name) + ": " + std::string(obstacle));
}

}  // namespace

Plan::Plan(std::vector<Rule> rules, std::string_view engine_name, std::size_t top)
    : rules_(std::move(rules)), routes_(rules_.size()), top_(top) {
  if (top > 0 && keeps_path_order())
    throw std::invalid_argument("--top ranks by distance, which a path has none of; -m N gives the first N of a file");
  const Engine* const forced = engine_name == kAutomaticEngine ? nullptr : &engine_named(engine_name);
  const auto without_path = std::ranges::count_if(rules_, [](const Rule& rule) { return !rule.options.at; });
  if (forced == nullptr ? without_path >= kRulesForAutomaton : forced == &kTreeAutomaton) terms_.emplace();
  std::uint32_t next_id = 0;
  for (std::uint32_t number = 0; number < rules_.size(); ++number) {
    Rule& rule = rules_[number];
    Route& route = routes_[number];
    analyse(rule.pattern, next_id);
    route.rule = &rule;
    route.number = number;
    route.bound = rule.options.max_distance.value_or(top > 0 ? engine::kUnbounded : 0);
    route.has_optional_variables = any_part(
        rule.pattern, [](const engine::Pattern& part) { return may_be_left_out(part) && part.facts.may_bind != 0; });
    if (route.bound == 0) route.direct = engine::DirectPattern::compile(rule.pattern, rule.variables.size());
    derive_filters(route, rules_.size());
    if (rule.options.at) path_routes_.push_back(&route);
    if (terms_ && !rule.options.at) terms_->add_rule(number, route.required, route.literals.misses);
    const Choice choice = choose(route, forced, terms_.has_value());
    route.engine = &choice.engine;
    route.reason = choice.reason;
    require_able_engine(route);
  }
}

Finders Plan::make_finders() const {
  Finders finders;
  if (terms_) {
    finders.push_back(make_automaton_finder(*terms_));
    return finders;
  }
  for (const Route& route : routes_) {
    if (route.rule->options.at) continue;
    finders.push_back(route.rule->options.root_only ? make_root_finder(route) : route.engine->make_finder(route));
  }
  return finders;
}

}  // namespace barq::query
