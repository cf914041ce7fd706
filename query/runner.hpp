// Runs a plan on trees. It holds all working memory and learnt states, so each thread needs its own.
#pragma once

#include <memory>
#include <queue>
#include <vector>

#include "engine/edit/automaton.hpp"
#include "engine/edit/nearest.hpp"
#include "query/plan.hpp"

namespace barq::query {

struct Hit {
  engine::Node node;
  std::uint32_t rule;
  engine::Cost distance;
};

class Runner {
 public:
  explicit Runner(const Plan& plan);

  // From now on, hits are within `ceiling`. Under `top`, it sinks as hits are found.
  void set_ceiling(engine::Cost ceiling);
  engine::Cost ceiling() const { return ceiling_; }

  // All other calls are about this tree, which must stay as it is.
  void start(const engine::Tree& tree);

  // Both give hits in document order, then rule order, and may throw engine::WorkLimitExceeded.
  const std::vector<Hit>& find_all(bool roots_are_records);
  const std::vector<Hit>& find_at(engine::Node node, bool is_record);
  // The same, given where the symbols of a rule's rigid part occur, in order. It uses them up.
  const std::vector<Hit>& find_from(std::uint32_t rule, std::vector<engine::Node>& occurrences);

  // For an exact rule, all bindings. For an approximate one, that of the alignment.
  std::vector<engine::Binding> bindings(const Hit& hit);
  engine::Alignment alignment(const Hit& hit);

  engine::TreeMatcher& exact() { return exact_; }
  engine::EditDistance& distance_for(const Route& route);

 private:
  void find_rule(std::uint32_t rule);
  void find_by_root(std::uint32_t rule);
  void find_occurrences(const Route& route);
  void verify_occurrences(std::uint32_t rule, std::vector<engine::Node>& occurrences);
  void find_by_automaton(bool roots_are_records);
  void try_node(std::uint32_t rule, engine::Node node);
  engine::Cost measure(std::uint32_t rule, engine::Node node, engine::Cost bound);

  const Plan& plan_;
  engine::Tree no_tree_;
  const engine::Tree* tree_ = &no_tree_;
  engine::TreeMatcher exact_;
  engine::EditDistance distance_;
  engine::Nearest nearest_;
  engine::Ancestry<engine::Tree> ancestry_;
  engine::RankedString ranked_;
  std::unique_ptr<engine::TreeAutomaton> automaton_;
  std::unique_ptr<engine::TreeIndex> index_;
  std::vector<std::unique_ptr<engine::EditAutomaton>> edit_automata_;
  engine::Cost ceiling_ = engine::kUnbounded;
  std::priority_queue<engine::Cost> nearest_distances_;
  std::vector<engine::Node> nodes_;
  std::vector<engine::TreeAutomaton::Candidate> candidates_;
  std::vector<std::uint32_t> label_scratch_;
  std::vector<Hit> hits_;
};

}  // namespace barq::query
