#include "query/plan/paper_engines.hpp"

#include <algorithm>

#include "engine/papers/level_order.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {
namespace {

using engine::IndexKind;
using engine::Node;
using engine::Notation;
using engine::Tree;
using engine::WindowEnd;

// Matches on the prefix-bar string itself, starting from the end of the pattern that allows the longer shifts.
class BackwardFinder : public RigidPartFinder {
 public:
  explicit BackwardFinder(const Route& route)
      : RigidPartFinder(route), anchor_(better_anchor(*route.part)), matcher_(matcher_for(*route.part, anchor_)) {}

 private:
  using Matcher = engine::BackwardMatcher<engine::Symbol>;

  static Matcher matcher_for(const engine::RigidPart& part, WindowEnd anchor) {
    return {part.linear(), Notation::prefix_bar, anchor};
  }

  static WindowEnd better_anchor(const engine::RigidPart& part) {
    const auto shift = [&](WindowEnd anchor) { return matcher_for(part, anchor).longest_shift(); };
    return shift(WindowEnd::last) > shift(WindowEnd::first) ? WindowEnd::last : WindowEnd::first;
  }

  void find_occurrences(const Tree& tree, std::vector<Node>& nodes) override {
    matcher_.find(tree.linear(), nodes);
    if (anchor_ == WindowEnd::last) {
      for (Node& bar : nodes) bar = tree.after(bar) + 1;
    }
    std::ranges::sort(nodes);
  }

  WindowEnd anchor_;
  Matcher matcher_;
};

class RankedFinder : public RigidPartFinder {
 public:
  explicit RankedFinder(const Route& route)
      : RigidPartFinder(route),
        variant_(*std::ranges::find(kRankedVariants, route.engine->name, &RankedVariant::name)),
        matcher_(*route.part, variant_) {}

 private:
  void find_occurrences(const Tree& tree, std::vector<Node>& nodes) override {
    ranked_.assign(tree.linear(), variant_.notation);
    matcher_.find(ranked_, nodes);
  }

  const RankedVariant& variant_;
  RankedMatcher matcher_;
  engine::RankedString ranked_;
};

// Builds an index of each tree for one question, which is right but slow. These engines are meant for index files.
class IndexingFinder : public RigidPartFinder {
 public:
  explicit IndexingFinder(const Route& route)
      : RigidPartFinder(route), kind_(*route.engine->tree_index), pattern_(*route.part) {}

 private:
  void find_occurrences(const Tree& tree, std::vector<Node>& nodes) override {
    make_tree_index({tree, tree.length()}, kind_)->find(pattern_, nodes);
  }

  IndexKind kind_;
  engine::PrefixPattern pattern_;
};

class LevelOrderFinder : public Finder {
 public:
  explicit LevelOrderFinder(const Route& route) : rule_(route.number), matcher_(route.rule->pattern) {}

  void find(const Tree& tree, engine::TreeMatcher& /*exact*/, std::vector<Candidate>& candidates) override {
    nodes_.clear();
    matcher_.find(tree, nodes_);
    std::ranges::sort(nodes_);
    for (const Node node : nodes_) candidates.push_back({node, rule_});
  }

 private:
  std::uint32_t rule_;
  engine::LevelOrderMatcher matcher_;
  std::vector<Node> nodes_;
};

std::string_view unless_tree_top(const Route& route) {
  const std::string_view obstacle = unless_exact(route);
  if (!obstacle.empty() || engine::is_tree_top(route.rule->pattern)) return obstacle;
  return "it needs a tree top: an array or element without optional parts, in which every list of items has one ..., "
         "at its end";
}

template <class Kind>
std::unique_ptr<Finder> make(const Route& route) {
  return std::make_unique<Kind>(route);
}

constexpr Engine ranked_engine(std::size_t variant) {
  return {kRankedVariants[variant].name, unless_partly_rigid, make<RankedFinder>};
}

constexpr Engine index_engine(std::string_view name, IndexKind kind) {
  return {name, unless_partly_rigid, make<IndexingFinder>, Verifier::exact, kind};
}

constexpr Engine kPaperEngines[] = {
    {"backward", unless_partly_rigid, make<BackwardFinder>},
    ranked_engine(0),
    ranked_engine(1),
    ranked_engine(2),
    ranked_engine(3),
    ranked_engine(4),
    ranked_engine(5),
    {"level-order", unless_tree_top, make<LevelOrderFinder>},
    index_engine("suffix-array", IndexKind::suffix_array),
    index_engine("suffix-automaton", IndexKind::suffix_automaton),
    index_engine("position-heap", IndexKind::position_heap),
    index_engine("pushdown", IndexKind::pushdown),
    {"edit-dp", unless_in_fixed_order, make_scanning_finder, Verifier::edit_rows},
};

engine::RankedString in_notation(const engine::RigidPart& part, Notation notation) {
  engine::RankedString ranked;
  ranked.assign(part.linear(), notation);
  return ranked;
}

}  // namespace

std::span<const Engine> paper_engines() { return kPaperEngines; }

RankedMatcher::RankedMatcher(const engine::RigidPart& part, const RankedVariant& variant)
    : matcher_(in_notation(part, variant.notation).linear(), variant.notation, variant.anchor) {}

void RankedMatcher::find(const engine::RankedString& tree, std::vector<Node>& nodes) const {
  matcher_.find(tree.linear(), nodes);
  for (Node& node : nodes) node = tree.nodes[node];
  std::ranges::sort(nodes);
}

}  // namespace barq::query
