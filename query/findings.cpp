#include "query/findings.hpp"

#include "engine/shortcuts.hpp"

namespace barq::query {

void Findings::prepare(Runner& runner, std::span<const Hit> hits, Wanted wanted, std::size_t memory) {
  runner_ = &runner;
  hits_ = hits;
  wanted_ = wanted;
  starts_.assign(1, {});
  drop_unremembered();
  if (!wanted.bindings && !wanted.edits) return;
  for (const Hit& hit : hits) {
    const bool has_room = bindings_.size() * sizeof(engine::Subject) + edits_.size() * sizeof(engine::Edit) < memory;
    work_out(hit);
    if (has_room) starts_.push_back({bindings_.size(), edits_.size()});
    drop_unremembered();
  }
}

Finding Findings::at(std::size_t index) {
  const Hit& hit = hits_[index];
  const bool is_remembered = index + 1 < starts_.size();
  if (!is_remembered) {
    note_shortcut(engine::Shortcut::bindings_worked_out_twice, wanted_.bindings);
    drop_unremembered();
    work_out(hit);
  }
  const Sizes start = is_remembered ? starts_[index] : starts_.back();
  const Sizes end = is_remembered ? starts_[index + 1] : Sizes{bindings_.size(), edits_.size()};
  values_.clear();
  for (std::size_t at = start.bindings; at < end.bindings; ++at) values_.emplace_back(runner_->tree(), bindings_[at]);
  return {runner_->plan().routes()[hit.rule],
          hit.distance,
          {runner_->tree(), hit.node},
          values_,
          std::span(edits_).subspan(start.edits, end.edits - start.edits)};
}

void Findings::work_out(const Hit& hit) {
  const Route& route = runner_->plan().routes()[hit.rule];
  const std::size_t variables = wanted_.bindings ? route.rule->variables.size() : 0;
  const bool wants_edits = wanted_.edits && hit.distance > 0;
  if (route.bound == 0 && variables > 0) {
    runner_->exact().find_bindings(route.rule->pattern, hit.node, variables, ~std::size_t{0}, bindings_);
  } else if (variables > 0 || wants_edits) {
    const engine::Alignment alignment = runner_->alignment(hit);
    if (variables > 0) bindings_.insert(bindings_.end(), alignment.binding.begin(), alignment.binding.end());
    if (wants_edits) edits_.insert(edits_.end(), alignment.edits.begin(), alignment.edits.end());
  }
}

void Findings::drop_unremembered() {
  bindings_.resize(starts_.back().bindings);
  edits_.resize(starts_.back().edits);
}

}  // namespace barq::query
