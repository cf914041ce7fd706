#include "query/plan/finder.hpp"

#include <algorithm>
#include <cassert>

#include "engine/base/shortcuts.hpp"
#include "engine/match/forward.hpp"
#include "engine/simd/kernels.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;
using engine::Tree;
using engine::TreeMatcher;

class RootFinder : public Finder {
 public:
  explicit RootFinder(std::uint32_t rule) : rule_(rule) {}

  void find(const Tree& tree, TreeMatcher& /*exact*/, std::vector<Candidate>& candidates) override {
    for (Node root = 0; root < tree.length(); root = tree.after(root)) candidates.push_back({root, rule_});
  }

 private:
  std::uint32_t rule_;
};

class SymbolFinder : public Finder {
 public:
  SymbolFinder(std::uint32_t rule, engine::Symbol symbol) : rule_(rule), symbol_(symbol) {}

  void find(const Tree& tree, TreeMatcher& /*exact*/, std::vector<Candidate>& candidates) override {
    const auto symbols = tree.linear().symbols;
    for (std::size_t at = 0; at < symbols.size(); ++at) {
      at += find_symbol_(symbols.data() + at, symbols.size() - at, symbol_);
      if (at < symbols.size()) candidates.push_back({static_cast<Node>(at), rule_});
    }
  }

 private:
  std::uint32_t rule_;
  engine::Symbol symbol_;
  decltype(engine::Kernels::find_symbol) find_symbol_ = engine::kernels().find_symbol;
};

class KindFinder : public Finder {
 public:
  // Without a kind, the finder takes every value. It passes over subtrees of fewer than `least_nodes` nodes.
  KindFinder(std::uint32_t rule, std::optional<Kind> kind, std::uint32_t least_nodes)
      : rule_(rule), kind_(kind), least_nodes_(least_nodes) {}

  void find(const Tree& tree, TreeMatcher& /*exact*/, std::vector<Candidate>& candidates) override {
    const auto symbols = tree.linear().symbols;
    const Kind wanted = kind_.value_or(Kind::bar);
    for (Node node = 0; node < symbols.size();) {
      const Kind kind = engine::kind_of(symbols[node]);
      const bool is_wanted = wanted == Kind::bar ? is_value(kind) : kind == wanted;
      const bool is_too_small = is_wanted && tree.size(node) < least_nodes_;
      note_shortcut(engine::Shortcut::small_subtree_passed_over, is_too_small);
      if (is_wanted && !is_too_small) candidates.push_back({node, rule_});
      // No element lies under a key.
      node = is_too_small || (wanted == Kind::element && kind == Kind::key) ? tree.after(node) : node + 1;
    }
  }

 private:
  std::uint32_t rule_;
  std::optional<Kind> kind_;
  std::uint32_t least_nodes_;
};

class ForwardFinder : public RigidPartFinder {
 public:
  explicit ForwardFinder(const Route& route) : RigidPartFinder(route), matcher_(route.part->linear()) {}

 private:
  void find_occurrences(const Tree& tree, std::vector<Node>& nodes) override { matcher_.find(tree.linear(), nodes); }

  engine::ForwardMatcher matcher_;
};

class AutomatonFinder : public Finder {
 public:
  explicit AutomatonFinder(const engine::TermSet& terms) : automaton_(terms) {}

  void find(const Tree& tree, TreeMatcher& /*exact*/, std::vector<Candidate>& candidates) override {
    note_shortcut(engine::Shortcut::tree_automaton);
    found_.clear();
    automaton_.find(tree, found_);
    std::ranges::sort(found_, {}, [](const auto& candidate) { return std::pair(candidate.node, candidate.rule); });
    for (const auto [node, rule] : found_) candidates.push_back({node, rule});
  }

 private:
  engine::TreeAutomaton automaton_;
  std::vector<engine::TreeAutomaton::Candidate> found_;
};

// Each node of the pattern that a match lacks costs a deletion.
std::uint32_t least_nodes_of_match(const Route& route) {
  const engine::Pattern& pattern = route.rule->pattern;
  if (pattern.op() != engine::Op::container) return 0;
  const engine::Cost may_lack = route.bound / route.rule->options.costs.remove;
  return may_lack < pattern.facts.nodes ? pattern.facts.nodes - static_cast<std::uint32_t>(may_lack) : 0;
}

}  // namespace

RigidPartFinder::RigidPartFinder(const Route& route) : part_(*route.part), rule_(route.number) {}

void RigidPartFinder::find(const Tree& tree, TreeMatcher& exact, std::vector<Candidate>& candidates) {
  nodes_.clear();
  find_occurrences(tree, nodes_);
  assert(std::ranges::is_sorted(nodes_));
  if (nodes_.empty()) return;
  if (part_.is_whole) {
    note_shortcut(engine::Shortcut::whole_pattern_is_rigid);
    for (const Node node : nodes_) {
      if (part_.confirm(tree, node, exact.repeats())) candidates.push_back({node, rule_, true});
    }
    return;
  }
  ancestry_.start(tree, 0);
  for (Node& node : nodes_) node = ancestry_.ancestor(node, part_.depth);
  engine::sort_unique(nodes_);
  for (const Node node : nodes_) {
    if (node != engine::kNoNode && tree.kind(node) != Kind::key) candidates.push_back({node, rule_});
  }
}

std::unique_ptr<Finder> make_root_finder(const Route& route) { return std::make_unique<RootFinder>(route.number); }

std::unique_ptr<Finder> make_scanning_finder(const Route& route) {
  const engine::Requirement& root = route.required;
  const bool is_container = root.type == engine::Requirement::Type::parent;
  // An edit can change a name or a scalar, but never the kind of a container.
  const bool keeps_symbol = route.bound == 0 || (is_container && root.kind != Kind::element);
  if (root.symbol() != engine::kBar && keeps_symbol) return std::make_unique<SymbolFinder>(route.number, root.symbol());
  return std::make_unique<KindFinder>(route.number, is_container ? std::optional(root.kind) : std::nullopt,
                                      least_nodes_of_match(route));
}

std::unique_ptr<Finder> make_forward_finder(const Route& route) { return std::make_unique<ForwardFinder>(route); }

std::unique_ptr<Finder> make_automaton_finder(const engine::TermSet& terms) {
  return std::make_unique<AutomatonFinder>(terms);
}

}  // namespace barq::query
