#include "engine/distance/nearest.hpp"

#include <bit>
#include <unordered_set>

#include "engine/base/shortcuts.hpp"

namespace barq::engine {
namespace {

// The depths below the root at which a variable is compared with something.
struct Depths {
  std::vector<bool> of_values;
  std::vector<bool> of_names;
  std::size_t all_from = ~std::size_t{0};  // Below a `**`.

  void add(const Pattern& pattern, VariableSet variable, std::size_t depth, bool is_name) {
    if ((pattern.facts.mentions & variable) == 0) return;
    of_values.resize(std::max(of_values.size(), depth + 1));
    of_names.resize(of_values.size());
    if (pattern.op() == Op::deep) all_from = std::min(all_from, depth);
    // Any scalar may lie on the right side of those that are compared with it.
    if (pattern.op() == Op::variable_comparison) all_from = 0;
    if (pattern.op() == Op::variable && is_name) of_names[depth] = true;
    if (pattern.op() == Op::variable && !is_name) of_values[depth] = true;
    for_each_part(pattern, [&](const Pattern& part, Role role) {
      add(part, variable, role == Role::child ? depth + 1 : depth,
          role == Role::same_node ? is_name : role == Role::name);
    });
  }
};

}  // namespace

// Work grows with the bound, so a large pattern under a loose bound tries tight ones first.
Cost Nearest::deepening(const Pattern& pattern, Node node, Cost bound) {
  constexpr std::uint32_t kLargePattern = 200;
  if (pattern.facts.nodes >= kLargePattern) {
    for (Cost tight = 4 * distance_.costs().cheapest(); tight < std::min<Cost>(bound / 2, pattern.facts.nodes);
         tight *= 8) {
      note_shortcut(Shortcut::tight_bound_tried_first);
      if (const Cost cost = distance_.measure(pattern, node, tight); cost != kFar) return cost;
    }
  }
  return distance_.measure(pattern, node, bound);
}

Cost Nearest::least(const Pattern& pattern, Node node, Cost bound) {
  const Cost relaxed = deepening(pattern, node, bound);
  if (relaxed == kFar || pattern.facts.repeated == 0) return relaxed;
  if (relaxed == 0 && distance_.exact().matches(pattern, node)) return 0;
  if (pattern.op() != Op::container) {
    return is_scalar(distance_.tree().kind(node)) ? within(distance_.costs().relabel, bound) : kFar;
  }
  const auto ignore = [] {};
  Search search{pattern, node, std::max(relaxed, distance_.costs().cheapest()), bound, kFar, ignore};
  choose_all(search);
  return search.best;
}

void Nearest::choose_all(Search& search) {
  const TreeMatcher::Choosing choosing(distance_.exact(), search.node);
  for (VariableSet open = search.pattern.facts.repeated; open != 0; open &= open - 1) {
    search.candidates.push_back(candidates_for(search.pattern, search.node, open & (~open + 1)));
  }
  choose(search, search.pattern.facts.repeated);
}

// Branch and bound: with the remaining variables free, the distance is a lower bound.
void Nearest::choose(Search& search, VariableSet open) {
  const auto variable = static_cast<std::size_t>(std::countr_zero(open));
  const VariableSet rest = open & (open - 1);
  for (const Subject subject :
       search.candidates[search.candidates.size() - static_cast<std::size_t>(std::popcount(open))]) {
    if (search.bound < search.floor) return;
    const TreeMatcher::Assumption assumption(distance_.exact(), variable, subject);
    const Cost cost = distance_.measure(search.pattern, search.node, search.bound);
    if (cost == kFar) continue;
    if (rest != 0) {
      choose(search, rest);
      continue;
    }
    search.best = cost;
    search.bound = cost - 1;
    search.on_improvement();
  }
}

// All distinct subtrees that the variable is compared with, and the root, which differs from all of those.
std::vector<Subject> Nearest::candidates_for(const Pattern& pattern, Node node, VariableSet variable) {
  const Tree& tree = distance_.tree();
  Depths depths;
  depths.add(pattern, variable, 0, false);
  std::vector<Subject> candidates;
  std::unordered_set<std::uint32_t> seen;
  const auto offer = [&](Subject subject) {
    if (seen.insert(distance_.exact().repeats().id(subject)).second) candidates.push_back(subject);
  };
  std::size_t depth = 0;
  for (Node at = node, end = tree.after(node); at < end;) {
    const Kind kind = tree.kind(at);
    if (kind == Kind::bar) {
      --depth;
      ++at;
    } else if (depth >= depths.of_values.size() && depth < depths.all_from) {
      at = tree.after(at);
    } else {
      const bool any = depth >= depths.all_from;
      if (kind != Kind::key && (any || depths.of_values[depth])) offer(at);
      if ((kind == Kind::key || kind == Kind::element) && (any || depths.of_names[depth])) offer(name_of(at));
      ++depth;
      ++at;
    }
  }
  candidates.push_back(node);
  return candidates;
}

Alignment Nearest::explain(const Pattern& pattern, Node node, Cost cost, std::size_t variables) {
  Alignment alignment{Binding(variables, kNoNode), {}};
  const auto trace_root = [&] { trace(pattern, node, cost, alignment); };
  if (cost == 0 || pattern.op() != Op::container) {
    if (cost > 0) alignment.differences.push_back({Difference::Action::relabel, cost, &pattern, node, 0});
    if (cost == 0) trace_leaf(pattern, node, alignment);
  } else if (pattern.facts.repeated == 0) {
    trace_root();
  } else {
    Search search{pattern, node, cost, cost, kFar, trace_root};
    choose_all(search);
  }
  return alignment;
}

void Nearest::trace_leaf(const Pattern& leaf, Subject subject, Alignment& alignment) {
  Binding found;
  if (distance_.exact().find_bindings(leaf, subject, alignment.binding.size(), 1, found) == 0) {
    alignment.differences.push_back(
        {Difference::Action::relabel, distance_.costs().relabel, &leaf, node_of(subject), 0});
    return;
  }
  for (std::size_t variable = 0; variable < alignment.binding.size(); ++variable) {
    if (alignment.binding[variable] == kNoNode) alignment.binding[variable] = found[variable];
  }
}

void Nearest::trace(const Pattern& pattern, Node node, Cost bound, Alignment& alignment) {
  if (pattern.op() == Op::optional) return trace(operand_of(pattern), node, bound, alignment);
  if (pattern.op() != Op::container && pattern.op() != Op::member) return trace_leaf(pattern, node, alignment);
  if (pattern.facts.mentions == 0 && distance_.measure(pattern, node, 0) == 0) return;
  if (pattern.name() != nullptr) trace_leaf(*pattern.name(), name_of(node), alignment);
  if (pattern.op() == Op::member) return trace(*pattern.member().value, node + 1, bound, alignment);
  const Children children = children_of(distance_.tree(), node);
  std::vector<Pairing> pairings;
  distance_.align_members(pattern, children.members, bound, &pairings);
  // Deletions come first, since an insertion or a relabel may bring the same key back.
  std::ranges::stable_sort(pairings, {}, [](const Pairing& pairing) { return pairing.node + 1; });
  trace_children(pairings, node, {}, bound, alignment);
  pairings.clear();
  distance_.align_items(pattern, children.items, bound, &pairings);
  if (pattern.container().is_unordered) std::ranges::stable_sort(pairings, {}, &Pairing::node);
  trace_children(pairings, node, children.items, bound, alignment);
}

void Nearest::trace_children(const std::vector<Pairing>& pairings, Node parent, Siblings ordered, Cost bound,
                             Alignment& alignment) {
  std::uint32_t passed = 0;
  for (const auto& [pattern, node] : pairings) {
    if (node == kNoNode && may_be_left_out(*pattern)) continue;
    if (node == kNoNode) {
      alignment.differences.push_back(
          {Difference::Action::remove, distance_.removal(*pattern), pattern, parent, passed});
      continue;
    }
    for (; ordered.first < ordered.end && ordered.first <= node;
         ordered.first = distance_.tree().after(ordered.first)) {
      ++passed;
    }
    if (pattern == nullptr) {
      alignment.differences.push_back(
          {Difference::Action::insert, distance_.insertion(node), nullptr, node, std::max(passed, 1U) - 1});
    } else {
      trace(*pattern, node, bound, alignment);
    }
  }
}

}  // namespace barq::engine
