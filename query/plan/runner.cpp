#include "query/plan/runner.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"
#include "engine/base/unreachable.hpp"

namespace barq::query {

using engine::Cost;
using engine::Node;
using engine::Op;
using engine::Pattern;
using Verdict = engine::DirectMatcher::Verdict;

namespace {
constexpr std::size_t kDistanceAutomatonBudget = std::size_t{16} << 20;  // All rules share these bytes.

constexpr auto document_order = [](const Candidate& candidate) { return std::pair(candidate.node, candidate.rule); };

}  // namespace

Runner::Runner(const Plan& plan, Finders finders)
    : plan_(plan),
      distance_(exact_, no_tree_, {}),
      nearest_(distance_),
      finders_(std::move(finders)),
      edit_automata_(plan.routes().size()) {}

void Runner::set_ceiling(Cost ceiling) {
  ceiling_ = ceiling;
  nearest_distances_ = {};
}

void Runner::start(const engine::Tree& tree) {
  tree_ = &tree;
  exact_.start(tree);
  direct_.forget();
}

engine::TreeDistance& Runner::distance_for(const Route& route) {
  distance_.use(*tree_, route.rule->options.costs);
  return distance_;
}

const std::vector<Hit>& Runner::find_at(Node node, bool is_record, std::span<const Candidate> selected) {
  hits_.clear();
  for (const Route& route : plan_.routes()) {
    if (!route.rule->options.at) {
      if (is_record || !route.rule->options.root_only) verify({node, route.number});
      continue;
    }
    const auto candidate = std::ranges::find(selected, route.number, &Candidate::rule);
    if (candidate != selected.end()) verify(*candidate);
  }
  return hits_;
}

const std::vector<Hit>& Runner::find_all(const Roots& roots) {
  find_candidates(roots, false);
  return verify_candidates(roots.are_records);
}

const std::vector<Hit>& Runner::find_before(std::size_t fault_offset, const Roots& roots) {
  find_candidates(roots, true);
  std::erase_if(candidates_, [&](const Candidate& candidate) {
    // A number has no end of its own, so one that touches the fault may have lost digits to it.
    const std::size_t end = tree_->range(candidate.node).end;
    return end > fault_offset || (end == fault_offset && tree_->kind(candidate.node) == engine::Kind::number);
  });
  return verify_candidates(roots.are_records);
}

inline void Runner::find_candidates(const Roots& roots, bool may_be_unfinished) {
  candidates_.clear();
  for (const auto& finder : finders_) finder->find(*tree_, exact_, candidates_);
  if (!plan_.path_routes().empty()) return follow_paths(roots, may_be_unfinished);
  if (finders_.size() > 1) std::ranges::sort(candidates_, {}, document_order);
  assert(std::ranges::is_sorted(candidates_, {}, document_order));
}

void Runner::follow_paths(const Roots& roots, bool may_be_unfinished) {
  if (roots.are_records && tree_->kind(0) != engine::Kind::element) {
    paths_.start(*tree_, may_be_unfinished);
    for (const Route* route : plan_.path_routes()) {
      paths_.renew();
      paths_.select(route->rule->options.at->segments, 0, [&](Node node) {
        candidates_.push_back({node, route->number, route->rule->is_path});
        return true;
      });
    }
  }
  for (const Candidate& candidate : roots.selected) candidates_.push_back(candidate);
  if (plan_.keeps_path_order()) return;
  std::ranges::sort(candidates_, {}, document_order);
  const auto is_tried_twice = [&](const Candidate& left, const Candidate& right) {
    return document_order(left) == document_order(right) && !plan_.routes()[left.rule].rule->is_path;
  };
  candidates_.erase(std::unique(candidates_.begin(), candidates_.end(), is_tried_twice), candidates_.end());
}

inline const std::vector<Hit>& Runner::verify_candidates(bool roots_are_records) {
  hits_.clear();
  Node root = 0;
  for (const Candidate& candidate : candidates_) {
    if (plan_.routes()[candidate.rule].rule->options.root_only) {
      while (root < candidate.node) root = tree_->after(root);
      if (!roots_are_records || candidate.node != root) continue;
    }
    verify(candidate);
  }
  return hits_;
}

inline void Runner::verify(const Candidate& candidate) {
  if (ceiling_ < 0) return;
  const Route& route = plan_.routes()[candidate.rule];
  const Cost distance = candidate.is_match ? 0 : distance_of(route, candidate.node, std::min(route.bound, ceiling_));
  if (distance == engine::kFar) return;
  hits_.push_back({candidate.node, candidate.rule, distance, candidate.strand});
  if (plan_.top() > 0 && candidate.strand == 0) lower_ceiling(distance);
}

// Hits come in the order of the results, so once there are enough, a later one counts only if it is nearer.
void Runner::lower_ceiling(Cost distance) {
  nearest_distances_.push(distance);
  if (nearest_distances_.size() > plan_.top()) nearest_distances_.pop();
  if (nearest_distances_.size() == plan_.top()) ceiling_ = std::min(ceiling_, nearest_distances_.top() - 1);
}

inline Cost Runner::distance_of(const Route& route, Node node, Cost bound) {
  const Verifier verifier = route.engine->verifier;
  if (verifier != Verifier::exact && is_surely_beyond(route, node, bound)) return engine::kFar;
  switch (verifier) {
    case Verifier::exact: return matches_exactly(route, node) ? 0 : engine::kFar;
    case Verifier::edit_automaton:
      return run_edit_automaton(route, node, bound, kDistanceAutomatonBudget / edit_automata_.size());
    case Verifier::edit_rows: return run_edit_automaton(route, node, bound, 0);
    case Verifier::edit_assignment: distance_for(route); return nearest_.least(route.rule->pattern, node, bound);
  }
  engine::unreachable();
}

inline bool Runner::matches_exactly(const Route& route, Node node) {
  const Verdict verdict = route.direct ? direct_.match(*route.direct, node) : Verdict::undecided;
  return verdict == Verdict::undecided ? exact_.matches(route.rule->pattern, node) : verdict == Verdict::yes;
}

// A row has all the places of a repeated variable, and the walk keeps only one.
std::optional<std::span<const engine::Subject>> Runner::direct_binding(const Route& route, Node node) {
  if (!route.direct || route.rule->pattern.facts.repeated != 0 || direct_.match(*route.direct, node) != Verdict::yes)
    return std::nullopt;
  return direct_.binding();
}

// Whether a cheap lower bound on the node's distance exceeds `bound` already.
bool Runner::is_surely_beyond(const Route& route, Node node, Cost bound) {
  const Pattern& pattern = route.rule->pattern;
  const engine::Costs& costs = route.rule->options.costs;
  const std::uint32_t size = tree_->size(node);
  if (pattern.op() == Op::container) {
    if (tree_->kind(node) != pattern.container().kind || size_bound(pattern, size, costs) > bound) return true;
    if (child_count_bound(pattern, *tree_, children_of(*tree_, node), costs, bound) > bound) return true;
  }
  // Counting labels reads the whole subtree, which pays only if that is about the pattern's size.
  const std::size_t may_lose = costs.labels_lost(bound);
  if (!route.label_counts || may_lose >= route.label_counts->size() || size / 4 > pattern.facts.nodes) return false;
  const bool lacks_labels = route.label_counts->missing(*tree_, node, label_scratch_) > may_lose;
  note_shortcut(engine::Shortcut::ruled_out_by_label_counts, lacks_labels);
  return lacks_labels;
}

Cost Runner::run_edit_automaton(const Route& route, Node node, Cost bound, std::size_t budget) {
  auto& automaton = edit_automata_[route.number];
  if (!automaton) {
    automaton = std::make_unique<engine::DistanceAutomaton>(route.rule->pattern, route.rule->options.costs, budget);
  }
  return automaton->measure(*tree_, exact_, node, bound);
}

engine::Alignment Runner::alignment(const Hit& hit) {
  const Route& route = plan_.routes()[hit.rule];
  distance_for(route);
  return nearest_.explain(route.rule->pattern, hit.node, hit.distance, route.rule->variables.size());
}

}  // namespace barq::query
