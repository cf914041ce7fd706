#include "query/streaming/template_steps.hpp"

#include <algorithm>

#include "query/paths/streamability.hpp"

namespace barq::query {

// A filter's `$` is the match, so any part of that may be asked for at any depth.
void TemplateSteps::add_path(const Path& path, const engine::Tree& header) {
  constexpr std::uint64_t kValuesLookedAt = 2;
  if (uses_record(path)) return need_whole_value();
  add_rest(path.segments, kValuesLookedAt, header);
}

void TemplateSteps::inherit(const TemplateSteps& outer, const engine::Tree& header) {
  for (const Step& step : outer.steps_) {
    if (step.rules_out(header, 0)) continue;
    add_rest(step.segments.subspan(step.selector == nullptr ? 0 : 1), step.wanted, header);
    if (step.selector == nullptr || !step.selector->filter) continue;
    for (const FilterQuery& query : step.selector->filter->queries)
      add_rest(query.path.segments, query.needs_count ? ~std::uint64_t{0} : 1, header);
  }
}

void TemplateSteps::add_rest(Segments segments, std::uint64_t wanted, const engine::Tree& header) {
  constexpr std::int64_t kMostLastChildren = 64;
  const engine::Kind kind = header.kind(value_of_child(header, 0));
  if (segments.empty()) return need_whole_value();
  if (kind == engine::Kind::element) return;
  if (segments[0].is_descendant) add_step({segments, nullptr, wanted});
  for (const Selector& selector : segments[0].selectors) {
    if (!selector.applies_to(kind)) continue;
    if (selector.counts_from_end()) {
      const std::int64_t last = -selector.start.value_or(0);
      if (last <= 0 || last > kMostLastChildren || selector.step < 0 || selector.end.value_or(-1) >= 0)
        return need_whole_value();
      last_children_ = std::max(last_children_, static_cast<std::size_t>(last));
    }
    add_step({segments, &selector, wanted});
  }
}

// With `..`, one rest can arrive in many ways.
void TemplateSteps::add_step(const Step& step) {
  const auto is_same = [&](const Step& other) {
    return other.segments.data() == step.segments.data() && other.selector == step.selector;
  };
  if (!needs_whole_value_ && std::ranges::none_of(steps_, is_same)) steps_.push_back(step);
}

void TemplateSteps::need_whole_value() {
  needs_whole_value_ = true;
  steps_.clear();
}

bool TemplateSteps::Step::rules_out(const engine::Tree& tree, engine::Node child) const {
  return selector != nullptr && selector->type == Selector::Type::name && tree.text(child) != selector->name;
}

TemplateSteps::Finds TemplateSteps::look_at(std::size_t step, PathEvaluator& evaluator, const engine::Tree& tree,
                                            engine::Node child, bool is_streamed) const {
  const Step& own = steps_[step];
  if (own.rules_out(tree, child)) return Finds::nothing;
  if (is_streamed) return Finds::perhaps;
  try {
    evaluator.start(tree);
    if (own.selector != nullptr && own.selector->filter && !evaluator.takes(*own.selector, child))
      return Finds::nothing;
    const Segments rest = own.segments.subspan(own.selector == nullptr ? 0 : 1);
    const bool finds_nothing =
        evaluator.select(rest, value_of_child(tree, child), [](engine::Node /*node*/) { return false; });
    return finds_nothing ? Finds::nothing : Finds::something;
  } catch (const engine::WorkLimitExceeded&) {
    return Finds::perhaps;  // The child is kept, so the template meets the limit again if the value matches.
  }
}

// The children for a position from the end are the last ones, which the skeleton keeps by itself.
bool TemplateSteps::wants_more(std::size_t step, std::uint64_t found, std::uint64_t position) const {
  const Step& own = steps_[step];
  if (found >= own.wanted) return false;
  return !own.goes_by_position() || (!own.selector->counts_from_end() && position < end_of(*own.selector));
}

bool TemplateSteps::claims(std::size_t step, Finds finds, std::uint64_t& found, std::uint64_t position) const {
  if (!wants_more(step, found, position)) return false;
  const Step& own = steps_[step];
  if (finds == Finds::something && (!own.goes_by_position() || takes_position(*own.selector, position))) ++found;
  return finds != Finds::nothing || own.goes_by_position();
}

}  // namespace barq::query
