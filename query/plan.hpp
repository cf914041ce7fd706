// A compiled query: its rules, and for each the engine that runs it. Immutable, so threads share it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/edit/bounds.hpp"
#include "engine/exact/forward.hpp"
#include "engine/exact/level_order.hpp"
#include "engine/exact/tree_automaton.hpp"
#include "query/engines.hpp"
#include "query/literals.hpp"
#include "query/rule.hpp"

namespace barq::query {

// How one rule is run. The matchers point into the route and the rule, so neither may move.
struct Route {
  const Rule* rule = nullptr;
  const Engine* engine = nullptr;
  std::string reason;
  engine::Cost bound = 0;
  engine::Requirement required;
  RequiredLiterals literals;
  std::optional<engine::RigidPart> part;

  std::optional<engine::ForwardMatcher> forward;
  std::unique_ptr<engine::BackwardMatcher<engine::Symbol>> backward;
  engine::Anchor anchor = engine::Anchor::last;
  std::unique_ptr<engine::BackwardMatcher<engine::RankedSymbol>> ranked_backward;
  std::optional<engine::LevelOrderMatcher> level_order;
  std::optional<engine::PrefixPattern> prefix_pattern;
  std::optional<engine::LabelCounts> label_counts;
};

class Plan {
 public:
  // With `top`, rules that set no distance have no bound. Throws std::invalid_argument if the engine cannot run them.
  Plan(std::vector<Rule> rules, std::string_view engine_name, std::size_t top);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  const std::vector<Route>& routes() const { return routes_; }
  // Set if one automaton finds the candidates of all rules, whose routes then only verify.
  const engine::TermSet* terms() const { return terms_ ? &*terms_ : nullptr; }
  std::size_t top() const { return top_; }

 private:
  std::vector<Rule> rules_;
  std::vector<Route> routes_;
  std::optional<engine::TermSet> terms_;
  std::size_t top_;
};

}  // namespace barq::query
