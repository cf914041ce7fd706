#include "query/hints/diagnosis.hpp"

#include <algorithm>

#include "query/syntax/pattern_parser.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;

namespace {

void make_all_partial(engine::Pattern& pattern) {
  if (auto* container = std::get_if<engine::form::Container>(&pattern.form)) make_partial(*container);
  for_each_part(pattern, [](engine::Pattern& part, engine::Role /*role*/) { make_all_partial(part); });
  pattern.facts = {};
}

Error located_cause(const SampledRecord& record, const Cause& cause) {
  return Error(cause.text, record.position_of(cause.node));
}

// A container is compared only with containers of its kind, and a scalar only with scalars.
bool is_comparable(const engine::Pattern& pattern, Kind kind) {
  if (pattern.op() == engine::Op::container) return kind == pattern.container().kind;
  return pattern.op() > engine::Op::type || pattern.op() < engine::Op::literal ? is_value(kind) : is_scalar(kind);
}

}  // namespace

Diagnosis::Diagnosis(const Rule& rule) : rule_(without_edits(rule)), partial_(rule_.pattern) {
  make_all_partial(partial_);
  std::uint32_t ids = 0;
  analyse(partial_, ids);
}

void Diagnosis::look_at(const SampledRecord& record) {
  const engine::Tree& tree = record.tree;
  const bool is_xml = tree.kind(0) == Kind::element;
  (is_xml ? has_met_xml_ : has_met_json_) = true;
  try {
    selected_.assign(rule_.options.at && is_xml ? 0 : 1, 0);
    if (rule_.options.at && !is_xml) follow_path(record);
    has_selected_ = has_selected_ || !selected_.empty();
    if (rule_.is_path) {
      has_match_ = has_selected_;
      return;
    }
    finder_.start(tree);
    for (Node value = 0; value < tree.length() && !finder_.is_exhausted(); ++value) {
      if (is_comparable(rule_.pattern, tree.kind(value)) ||
          (value == 0 && rule_.options.root_only && !is_xml && !rule_.pattern.is_container_of(Kind::element)))
        try_pattern(record, value);
    }
  } catch (const engine::WorkLimitExceeded&) {
    // The search itself has reported the limit. The other records may still tell something.
  }
}

void Diagnosis::follow_path(const SampledRecord& record) {
  constexpr std::size_t kMostExplained = 20'000;
  const Path& path = *rule_.options.at;
  paths_.start(record.tree);
  find_dead_ends(path, paths_, dead_ends_, selected_);
  for (const DeadEnd& dead_end : dead_ends_) {
    const auto explain = [&] { return explain_dead_end(path, dead_end, record.tree, paths_); };
    const PathSegment& segment = path.segments[dead_end.segment];
    if (segment.selectors[0].type == Selector::Type::name && !segment.is_descendant &&
        record.tree.kind(dead_end.value) == Kind::object && record.is_whole(dead_end.value)) {
      NearMisses& misses = near_misses_[{dead_end.segment, -1}];
      if (misses.count++ == 0) misses.first = located_cause(record, explain().cause);
    }
    // The segment that gets furthest is the one at fault.
    if (dead_end.segment > furthest_segment_) {
      furthest_segment_ = dead_end.segment;
      dead_ends_explained_ = 0;
      dead_end_cause_.reset();
    }
    if (has_selected_ || dead_end.segment < furthest_segment_ || ++dead_ends_explained_ > kMostExplained) continue;
    const RankedCause found = explain();
    if (dead_end_cause_ && found.cost >= dead_end_cost_) continue;
    dead_end_cost_ = found.cost;
    dead_end_cause_ = located_cause(record, found.cause);
  }
}

void Diagnosis::try_pattern(const SampledRecord& record, Node value) {
  const bool is_restricted = rule_.options.root_only || rule_.options.at;
  const bool is_tried = !is_restricted || std::ranges::binary_search(selected_, value);
  const std::vector<Flaw>& flaws = finder_.find(rule_.pattern, value);
  if (flaws.empty() && !record.is_whole(value)) return;
  has_match_ = has_match_ || (flaws.empty() && is_tried);
  if (flaws.size() == 1 && is_tried && record.is_whole(value)) count_near_miss(record, flaws[0], is_restricted);
  const Flaw not_tried{Flaw::Type::not_tried, &rule_.pattern, value};
  std::size_t cost = is_tried ? 0 : cost_of(not_tried);
  for (const Flaw& flaw : flaws) cost += cost_of(flaw);
  if (cost >= cost_) return;
  cost_ = cost;
  std::vector<Flaw> all = flaws;
  if (!is_tried) all.push_back(not_tried);
  keep_causes(record, value, std::move(all));
}

// A value that differs is simply no match. And if what is missing is all that the pattern asks for, nothing came near.
void Diagnosis::count_near_miss(const SampledRecord& record, const Flaw& flaw, bool is_tried_by_choice) {
  using enum Flaw::Type;
  const bool is_all = rule_.pattern.facts.nodes <= flaw.part->facts.nodes + 1 && rule_.pattern.name() == nullptr;
  const bool lacks_part = flaw.type == missing && (is_tried_by_choice || !is_all);
  if (!lacks_part && flaw.type != similar_name && flaw.type != other_type && flaw.type != extra_child &&
      flaw.type != in_array)
    return;
  NearMisses& misses = near_misses_[{flaw.part->facts.id, static_cast<int>(flaw.type)}];
  if (misses.count++ == 0) misses.first = located_cause(record, explain_flaw(flaw, record.tree, finder_));
}

void Diagnosis::keep_causes(const SampledRecord& record, Node value, std::vector<Flaw> flaws) {
  const auto is_mended_by_partial = [](const Flaw& flaw) {
    return flaw.type == Flaw::Type::extra_child || flaw.type == Flaw::Type::order;
  };
  std::ranges::stable_sort(flaws, {}, is_mended_by_partial);
  causes_.clear();
  for (const Flaw& flaw : flaws) {
    Cause cause = explain_flaw(flaw, record.tree, finder_);
    if (causes_.empty() && is_mended_by_partial(flaw)) {
      engine::TreeMatcher exact;
      exact.start(record.tree);
      if (exact.matches(partial_, value))
        cause.text =
            "it would match with -p, or with ... added, as " + cause.text.substr(0, cause.text.rfind("; add ..."));
    }
    if (causes_.empty() || causes_.back().cause() != cause.text) causes_.push_back(located_cause(record, cause));
    if (is_mended_by_partial(flaw) || flaw.type == Flaw::Type::other_name || causes_.size() == kMostHints) return;
  }
}

std::vector<Error> Diagnosis::causes() const {
  if (!has_selected_ && dead_end_cause_) return {*dead_end_cause_};
  if (!causes_.empty() || rule_.pattern.op() != engine::Op::container || !(has_met_json_ || has_met_xml_))
    return causes_;
  const Kind kind = rule_.pattern.container().kind;
  if (kind == Kind::element)
    return {Error("the pattern is for XML, and the input is JSON; write {key: _, ...}, or see barq shape")};
  if (!has_met_json_)
    return {Error("the pattern is for JSON, and the input is XML; write <name ...>...</name>, or see barq shape")};
  return {Error("the pattern is " + kind_with_article(kind) + ", and the input has none; see barq shape")};
}

std::vector<NearMisses> Diagnosis::near_misses() const {
  std::vector<NearMisses> all;
  for (const auto& entry : near_misses_) all.push_back(entry.second);
  return all;
}

}  // namespace barq::query
