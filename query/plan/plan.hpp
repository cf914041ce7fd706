// A compiled query: its rules, and for each the engine that runs it. Immutable, so threads share it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/distance/bounds.hpp"
#include "engine/match/direct.hpp"
#include "query/plan/engines.hpp"
#include "query/plan/literals.hpp"
#include "query/plan/path_literals.hpp"
#include "query/syntax/rule.hpp"

namespace barq::query {

// How one rule is run. Its fields point into each other and into the rule, so neither may move.
struct Route {
  const Rule* rule = nullptr;
  std::uint32_t number = 0;  // The route's place in the plan.
  const Engine* engine = nullptr;
  std::string reason;                           // Why the engine was chosen.
  engine::Cost bound = 0;                       // The greatest distance of a match.
  bool has_optional_variables = false;          // With optional variables, the rule's bindings are those of its rows.
  std::optional<engine::DirectPattern> direct;  // An exact rule tries this before the top-down matcher.

  // What a match must hold, and the filters' views of that.
  engine::Requirement required;
  RequiredLiterals literals;
  std::optional<engine::RigidPart> part;            // The most selective rigid part of an exact rule.
  std::optional<engine::LabelCounts> label_counts;  // Only a large approximate rule counts labels.
  std::optional<PathLiterals> path_literals;  // The literals of a rule with a path, which take in those of its pattern.

  // What a record must hold for the rule to match in it.
  const RequiredLiterals& record_literals() const {
    return path_literals ? path_literals->of_last(rule->options.at->segments.size()) : literals;
  }
};

class Plan {
 public:
  // With `top`, rules that set no distance have no bound. Throws std::invalid_argument if the engine cannot run them.
  Plan(std::vector<Rule> rules, std::string_view engine_name, std::size_t top);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  const std::vector<Route>& routes() const { return routes_; }
  // Gives the routes whose candidates are what a path selects.
  const std::vector<const Route*>& path_routes() const { return path_routes_; }
  // A path by itself gives its matches in its own order. All others come in document order.
  bool keeps_path_order() const { return rules_.size() == 1 && rules_[0].is_path; }
  // There are terms if one automaton finds the candidates of all rules without a path, whose routes then only verify.
  const engine::TermSet* terms() const { return terms_ ? &*terms_ : nullptr; }
  std::size_t top() const { return top_; }
  // If one rule has edits or a template, all do.
  bool has_edits() const { return !routes_.empty() && !routes_[0].rule->operations.empty(); }
  bool has_templates() const { return !routes_.empty() && routes_[0].rule->output; }

  // Makes the finders for one thread. Together they find the candidates of all the rules without a path.
  Finders make_finders() const;

 private:
  std::vector<Rule> rules_;
  std::vector<Route> routes_;
  std::vector<const Route*> path_routes_;
  std::optional<engine::TermSet> terms_;
  std::size_t top_;
};

}  // namespace barq::query
