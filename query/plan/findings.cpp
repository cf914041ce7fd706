#include "query/plan/findings.hpp"

#include "engine/base/shortcuts.hpp"

namespace barq::query {

void Findings::prepare(Runner& runner, std::span<const Hit> hits, Wanted wanted, std::size_t memory) {
  runner_ = &runner;
  hits_ = hits;
  wanted_ = wanted;
  if (!wanted.bindings && !wanted.edits) return;
  starts_.resize(1);
  bindings_.clear();
  edits_.clear();
  for (const Hit& hit : hits) {
    const bool has_room =
        bindings_.size() * sizeof(engine::Subject) + edits_.size() * sizeof(engine::Difference) < memory;
    const bool merges_rows = work_out(hit);
    if (has_room) {
      starts_.push_back({bindings_.size(), edits_.size(), merges_rows});
    } else {
      drop_unremembered();
    }
  }
}

Finding Findings::at(std::size_t index) {
  const Hit& hit = hits_[index];
  Finding finding(*runner_, hit);
  if (!wanted_.bindings && !wanted_.edits) return finding;
  const bool is_remembered = index + 1 < starts_.size();
  finding.merges_rows = is_remembered && starts_[index + 1].merges_rows;
  if (!is_remembered) {
    note_shortcut(engine::Shortcut::bindings_worked_out_twice, wanted_.bindings);
    drop_unremembered();
    finding.merges_rows = work_out(hit);
  }
  const Sizes start = is_remembered ? starts_[index] : starts_.back();
  const Sizes end = is_remembered ? starts_[index + 1] : Sizes{bindings_.size(), edits_.size()};
  values_.clear();
  for (std::size_t at = start.bindings; at < end.bindings; ++at) values_.emplace_back(runner_->tree(), bindings_[at]);
  finding.bindings = values_;
  finding.edits = std::span(edits_).subspan(start.edits, end.edits - start.edits);
  return finding;
}

bool Findings::work_out(const Hit& hit) {
  const Route& route = runner_->plan().routes()[hit.rule];
  const engine::Pattern& pattern = route.rule->pattern;
  const std::size_t variables = wanted_.bindings ? route.rule->variables.size() : 0;
  const bool wants_edits = wanted_.edits && hit.distance > 0;
  const bool needs_rows = wanted_.each_row || route.has_optional_variables;
  if (const auto binding = variables > 0 ? runner_->direct_binding(route, hit.node) : std::nullopt) {
    for (const engine::Subject place : *binding) bindings_.push_back(place);
    return false;
  }
  const auto only = route.bound == 0 && variables > 0
                        ? runner_->rows().only_row(pattern, hit.node, pattern.facts.may_bind)
                        : std::nullopt;
  if (only) {
    bindings_.insert(bindings_.end(), variables, engine::kNoNode);
    for (const engine::Cell cell : *only) bindings_[bindings_.size() - variables + cell.variable()] = cell.place();
    return false;
  }
  if (hit.distance == 0 && variables > 0 && needs_rows)
    return add_rows(*route.rule, hit.node, route.bound == 0 || wanted_.each_row ? ~std::size_t{0} : 1) &&
           pattern.facts.repeated == 0;
  if (route.bound == 0 && variables > 0) {
    runner_->exact().find_bindings(pattern, hit.node, variables, ~std::size_t{0}, bindings_);
    return runner_->exact().has_merged_places() && pattern.facts.repeated == 0;
  }
  if (variables > 0 || wants_edits) {
    const engine::Alignment alignment = runner_->alignment(hit);
    if (variables > 0) bindings_.insert(bindings_.end(), alignment.binding.begin(), alignment.binding.end());
    if (wants_edits) edits_.insert(edits_.end(), alignment.differences.begin(), alignment.differences.end());
  }
  return false;
}

// Returns whether a row was left out for having the values of an earlier one.
bool Findings::add_rows(const Rule& rule, engine::Node node, std::size_t most) {
  runner_->rows().forget_rows();
  engine::Rows rows = runner_->rows().find(rule.pattern, node, rule.pattern.facts.may_bind);
  rows.resize(std::min(rows.size(), most));
  const bool merges = !wanted_.each_row && rows.size() > 1;
  if (merges) seen_.clear();
  std::vector<std::uint32_t> values;
  for (const engine::Row& row : rows) {
    values.clear();
    for (std::size_t variable = 0; variable < rule.variables.size(); ++variable) {
      const engine::Subject place = bindings_.emplace_back(row.place_of(variable));
      if (merges) values.push_back(place == engine::kNoNode ? place : runner_->exact().repeats().id(place));
    }
    if (merges && !seen_.insert(engine::bytes_of(values)).second)
      bindings_.resize(bindings_.size() - rule.variables.size());
  }
  return merges && seen_.size() < rows.size();
}

void Findings::drop_unremembered() {
  bindings_.resize(starts_.back().bindings);
  edits_.resize(starts_.back().edits);
}

}  // namespace barq::query
