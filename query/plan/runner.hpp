// Runs a plan on trees. It holds all working memory and learnt states, so each thread needs its own.
#pragma once

#include <algorithm>
#include <memory>
#include <queue>
#include <vector>

#include "engine/distance/automaton.hpp"
#include "engine/distance/nearest.hpp"
#include "engine/match/rows.hpp"
#include "query/paths/evaluator.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {

struct Hit {
  engine::Node node;
  std::uint32_t rule;
  engine::Cost distance;
  std::uint32_t strand = 0;  // The number of the strand that led to the hit, or 0 if that strand is plain.
};

// The hits up to the first one of another strand.
inline std::span<const Hit> first_of_one_strand(std::span<const Hit> hits) {
  return {hits.begin(), std::ranges::find_if(hits, [&](const Hit& hit) { return hit.strand != hits[0].strand; })};
}

// Says what the roots of a tree are: one record, or children of a streamed value. The runner follows paths only from a
// record. In a child, the caller has followed what is left of them, and names the candidates that they select.
struct Roots {
  bool are_records = false;
  std::span<const Candidate> selected = {};
};

class Runner {
 public:
  explicit Runner(const Plan& plan) : Runner(plan, plan.make_finders()) {}
  Runner(const Plan& plan, Finders finders);

  // From now on, hits are within `ceiling`. Under `top`, it sinks as hits are found.
  void set_ceiling(engine::Cost ceiling);
  engine::Cost ceiling() const { return ceiling_; }

  // All other calls are about this tree, which must stay as it is.
  void start(const engine::Tree& tree);

  // The three ways of finding give hits in the order of the results, and may throw engine::WorkLimitExceeded.
  const std::vector<Hit>& find_all(const Roots& roots);
  // Tries the rules on one node. A rule with a path is tried only if it has a candidate in `selected`.
  const std::vector<Hit>& find_at(engine::Node node, bool is_record, std::span<const Candidate> selected = {});

  // Finds the hits that are complete before a fault at this offset of the tree's text.
  const std::vector<Hit>& find_before(std::size_t fault_offset, const Roots& roots);

  // The place of each variable in a hit, if a direct walk shows that it has one row. It lasts until the next call.
  std::optional<std::span<const engine::Subject>> direct_binding(const Route& route, engine::Node node);

  // Gives a cheapest alignment of the hit. May throw engine::WorkLimitExceeded.
  engine::Alignment alignment(const Hit& hit);

  const Plan& plan() const { return plan_; }
  const engine::Tree& tree() const { return *tree_; }
  engine::TreeMatcher& exact() { return exact_; }
  engine::RowFinder& rows() { return rows_; }
  PathEvaluator& paths() { return paths_; }
  engine::TreeDistance& distance_for(const Route& route);

 private:
  void find_candidates(const Roots& roots, bool may_be_unfinished);
  void follow_paths(const Roots& roots, bool may_be_unfinished);
  const std::vector<Hit>& verify_candidates(bool roots_are_records);
  void verify(const Candidate& candidate);
  engine::Cost distance_of(const Route& route, engine::Node node, engine::Cost bound);
  bool matches_exactly(const Route& route, engine::Node node);
  bool is_surely_beyond(const Route& route, engine::Node node, engine::Cost bound);
  engine::Cost run_edit_automaton(const Route& route, engine::Node node, engine::Cost bound, std::size_t budget);
  void lower_ceiling(engine::Cost distance);

  const Plan& plan_;
  engine::Tree no_tree_;
  const engine::Tree* tree_ = &no_tree_;
  engine::TreeMatcher exact_;
  engine::DirectMatcher direct_{exact_};
  engine::RowFinder rows_{exact_};
  engine::TreeDistance distance_;
  engine::Nearest nearest_;
  PathEvaluator paths_;
  Finders finders_;
  std::vector<std::unique_ptr<engine::DistanceAutomaton>> edit_automata_;
  engine::Cost ceiling_ = engine::kUnbounded;
  // Under `top`, these are the distances of the nearest hits so far.
  std::priority_queue<engine::Cost> nearest_distances_;
  std::vector<Candidate> candidates_;
  std::vector<std::uint32_t> label_scratch_;
  std::vector<Hit> hits_;
};

}  // namespace barq::query
