#include "query/results/match_rows.hpp"

#include <algorithm>

namespace barq::query {

using engine::Row;
using engine::Rows;

void MatchRows::start(const Template& output, const Finding& finding) {
  finding_ = &finding;
  engine::RowFinder& finder = finding.runner.rows();
  finder.forget_rows();
  scopes_.resize(output.scopes);
  for (Rows& rows : scopes_) rows.clear();
  const std::size_t variables = finding.route.rule->variables.size();
  if (output.style != Template::Style::line_for_binding || finding.bindings.empty()) {
    return find(output.line_variables, 0, lines_);
  }
  lines_.clear();
  for (std::size_t first = 0; first < finding.bindings.size(); first += variables) {
    binding_.clear();
    for (const engine::Value& value : finding.bindings.subspan(first, variables)) binding_.push_back(value.subject());
    lines_.push_back(finder.row_of(binding_, output.line_variables));
  }
}

// A match at a distance has one row, that of a cheapest alignment.
void MatchRows::find(engine::VariableSet wanted, engine::VariableSet leading, Rows& rows) {
  Runner& runner = finding_->runner;
  const Route& route = finding_->route;
  if (wanted == 0) {
    rows.assign(1, {});
  } else if (const auto binding = runner.direct_binding(route, finding_->node)) {
    rows.assign(1, runner.rows().row_of(*binding, wanted));
  } else if (finding_->distance == 0) {
    rows = runner.rows().find(route.rule->pattern, finding_->node, wanted, leading);
  } else {
    rows = {runner.rows().row_of(runner.alignment({finding_->node, route.number, finding_->distance}).binding, wanted)};
  }
}

std::span<const Row> MatchRows::in_scope(const TemplatePart& scope, const Row& outer) {
  if ((scope.own_variables & ~scope.outer_variables) == 0) return {&outer, 1};
  Rows& rows = scopes_[scope.scope];
  if (rows.empty()) find(scope.outer_variables | scope.own_variables, scope.outer_variables, rows);
  const auto is_before = [&](const Row& left, const Row& right) {
    return std::is_lt(compare_rows(left, right, scope.outer_variables));
  };
  const auto [first, end] = std::equal_range(rows.begin(), rows.end(), outer, is_before);
  return {first, end};
}

}  // namespace barq::query
