#include "query/runner.hpp"

#include <algorithm>

#include "engine/simd/kernels.hpp"

namespace barq::query {

using engine::Cost;
using engine::Kind;
using engine::Node;
using engine::Op;
using engine::Pattern;

namespace {
constexpr std::size_t kEditAutomatonBudget = std::size_t{16} << 20;  // For all rules together.
}

Runner::Runner(const Plan& plan)
    : plan_(plan), distance_(exact_, no_tree_, {}), nearest_(distance_), edit_automata_(plan.routes().size()) {
  if (plan.terms() != nullptr) automaton_ = std::make_unique<engine::TreeAutomaton>(*plan.terms());
}

void Runner::set_ceiling(Cost ceiling) {
  ceiling_ = ceiling;
  nearest_distances_ = {};
}

void Runner::start(const engine::Tree& tree) {
  tree_ = &tree;
  exact_.start(tree);
  index_.reset();
}

engine::EditDistance& Runner::distance_for(const Route& route) {
  distance_.use(*tree_, route.rule->options.costs);
  return distance_;
}

const std::vector<Hit>& Runner::find_at(Node node, bool is_record) {
  hits_.clear();
  for (std::uint32_t rule = 0; rule < plan_.routes().size(); ++rule) {
    if (is_record || !plan_.routes()[rule].rule->options.root_only) try_node(rule, node);
  }
  return hits_;
}

const std::vector<Hit>& Runner::find_all(bool roots_are_records) {
  hits_.clear();
  if (automaton_) {
    find_by_automaton(roots_are_records);
    return hits_;
  }
  for (std::uint32_t rule = 0; rule < plan_.routes().size(); ++rule) {
    if (!plan_.routes()[rule].rule->options.root_only) {
      find_rule(rule);
    } else if (roots_are_records) {
      for (Node root = 0; root < tree_->length(); root = tree_->after(root)) try_node(rule, root);
    }
  }
  if (plan_.routes().size() > 1)
    std::ranges::sort(hits_, {}, [](const Hit& hit) { return std::pair(hit.node, hit.rule); });
  return hits_;
}

void Runner::find_by_automaton(bool roots_are_records) {
  candidates_.clear();
  automaton_->find(*tree_, candidates_);
  std::ranges::sort(candidates_, {}, [](const auto& candidate) { return std::pair(candidate.node, candidate.rule); });
  Node root = 0;
  for (const auto [node, rule] : candidates_) {
    while (root < node) root = tree_->after(root);
    if (!plan_.routes()[rule].rule->options.root_only || (roots_are_records && node == root)) try_node(rule, node);
  }
}

void Runner::find_rule(std::uint32_t rule) {
  const Route& route = plan_.routes()[rule];
  if (route.engine->needs_rigid_part()) {
    find_occurrences(route);
    return verify_occurrences(rule, nodes_);
  }
  if (!route.level_order) return find_by_root(rule);
  nodes_.clear();
  route.level_order->find(*tree_, nodes_);
  std::ranges::sort(nodes_);
  for (const Node node : nodes_) try_node(rule, node);
}

void Runner::find_by_root(std::uint32_t rule) {
  const Route& route = plan_.routes()[rule];
  const Pattern& pattern = route.rule->pattern;
  const auto symbols = tree_->linear().symbols;
  const bool keeps_symbol = route.bound == 0 || (pattern.op == Op::container && pattern.kind != Kind::element);
  if (pattern.symbol != engine::kBar && keeps_symbol) {
    const auto find_symbol = engine::kernels().find_symbol;
    for (std::size_t at = 0;
         (at += find_symbol(&symbols[0] + at, symbols.size() - at, pattern.symbol)) < symbols.size(); ++at) {
      try_node(rule, static_cast<Node>(at));
    }
    return;
  }
  for (Node node = 0; node < symbols.size(); ++node) {
    const Kind kind = engine::kind_of(symbols[node]);
    if (pattern.op == Op::container ? kind == pattern.kind : is_value(kind)) try_node(rule, node);
  }
}

// Leaves in `nodes_`, in order, where the symbols of the rigid part occur.
void Runner::find_occurrences(const Route& route) {
  nodes_.clear();
  if (route.forward) return route.forward->find(tree_->linear(), nodes_);
  if (route.prefix_pattern) {
    if (!index_) index_ = make_tree_index({*tree_, tree_->length()}, route.engine->index);
    return index_->find(*route.prefix_pattern, nodes_);
  }
  if (route.backward) {
    route.backward->find(tree_->linear(), nodes_);
    for (Node& node : nodes_) node = route.anchor == engine::Anchor::first ? node : tree_->after(node) + 1;
  } else {
    ranked_.assign(tree_->linear(), route.engine->notation);
    route.ranked_backward->find(ranked_.linear(), nodes_);
    for (Node& node : nodes_) node = ranked_.nodes[node];
  }
  std::ranges::sort(nodes_);
}

const std::vector<Hit>& Runner::find_from(std::uint32_t rule, std::vector<Node>& occurrences) {
  hits_.clear();
  verify_occurrences(rule, occurrences);
  return hits_;
}

void Runner::verify_occurrences(std::uint32_t rule, std::vector<Node>& occurrences) {
  const Route& route = plan_.routes()[rule];
  const engine::RigidPart& part = *route.part;
  if (occurrences.empty() || ceiling_ < 0) return;
  if (part.is_whole) {
    for (const Node node : occurrences) {
      if (part.confirm(*tree_, node, exact_.repeats())) hits_.push_back({node, rule, 0});
    }
    return;
  }
  ancestry_.start(*tree_, 0);
  for (Node& node : occurrences) node = ancestry_.ancestor(node, part.depth);
  engine::sort_unique(occurrences);
  for (const Node node : occurrences) {
    if (node != engine::kNoNode && tree_->kind(node) != Kind::key) try_node(rule, node);
  }
}

Cost Runner::measure(std::uint32_t rule, Node node, Cost bound) {
  const Route& route = plan_.routes()[rule];
  const Pattern& pattern = route.rule->pattern;
  const engine::Costs& costs = route.rule->options.costs;
  const std::uint32_t size = tree_->size(node);
  if (pattern.op == Op::container) {
    if (tree_->kind(node) != pattern.kind || size_bound(pattern, size, costs) > bound) return engine::kFar;
    if (child_count_bound(pattern, *tree_, children_of(*tree_, node), costs, bound) > bound) return engine::kFar;
  }
  // Counting labels reads the whole subtree, which pays only if that is about the pattern's size.
  if (route.label_counts && costs.labels_lost(bound) < route.label_counts->size() && size / 4 <= pattern.nodes &&
      route.label_counts->missing(*tree_, node, label_scratch_) > costs.labels_lost(bound)) {
    return engine::kFar;
  }
  if (route.engine->method == Method::edit_assignment) {
    distance_for(route);
    return nearest_.least(pattern, node, bound);
  }
  auto& automaton = edit_automata_[rule];
  if (!automaton) {
    const bool is_lazy = route.engine->method == Method::edit_automaton;
    automaton = std::make_unique<engine::EditAutomaton>(pattern, costs,
                                                        is_lazy ? kEditAutomatonBudget / edit_automata_.size() : 0);
  }
  return automaton->measure(*tree_, exact_, node, bound);
}

void Runner::try_node(std::uint32_t rule, Node node) {
  const Route& route = plan_.routes()[rule];
  if (ceiling_ < 0) return;
  Cost distance = 0;
  if (route.engine->measures_distance()) {
    distance = measure(rule, node, std::min(route.bound, ceiling_));
    if (distance == engine::kFar) return;
  } else if (!exact_.matches(route.rule->pattern, node)) {
    return;
  }
  hits_.push_back({node, rule, distance});
  if (plan_.top() == 0) return;
  nearest_distances_.push(distance);
  if (nearest_distances_.size() > plan_.top()) nearest_distances_.pop();
  // A later hit must be nearer to count; but with several rules, hits are not found in the order of the results.
  const Cost tie = plan_.routes().size() > 1 ? 0 : 1;
  if (nearest_distances_.size() == plan_.top()) ceiling_ = std::min(ceiling_, nearest_distances_.top() - tie);
}

std::vector<engine::Binding> Runner::bindings(const Hit& hit) {
  const Route& route = plan_.routes()[hit.rule];
  const std::size_t variables = route.rule->variables.size();
  std::vector<engine::Binding> found;
  if (variables > 0 && route.bound > 0) found.push_back(alignment(hit).binding);
  if (variables > 0 && route.bound == 0)
    exact_.find_bindings(route.rule->pattern, hit.node, variables, ~std::size_t{0}, found);
  return found;
}

engine::Alignment Runner::alignment(const Hit& hit) {
  const Route& route = plan_.routes()[hit.rule];
  distance_for(route);
  return nearest_.explain(route.rule->pattern, hit.node, hit.distance, route.rule->variables.size());
}

}  // namespace barq::query
