#include "engine/match/tree_automaton.hpp"

#include <algorithm>

#include "engine/base/sorted.hpp"
#include "engine/base/unreachable.hpp"

namespace barq::engine {

void TermSet::add_rule(std::uint32_t rule, const Requirement& required, std::size_t misses) {
  const TermId term = term_for(required, misses);
  auto& rules = term == kAnything ? unconditional_rules_ : terms_[term].rules;
  rules.push_back(rule);
}

// A requirement that every node meets gets no term.
std::vector<TermSet::TermId> TermSet::terms_for(std::span<const Requirement> list) {
  std::vector<TermId> terms;
  for (const Requirement& required : list) {
    if (const TermId term = term_for(required, 0); term != kAnything) terms.push_back(term);
  }
  return terms;
}

TermSet::TermId TermSet::term_for(const Requirement& required, std::size_t misses) {
  if (misses > 0 && required.type != Requirement::Type::parent) return kAnything;
  switch (required.type) {
    case Requirement::Type::label: return intern(required.symbol(), {}, 0);
    case Requirement::Type::parent: {
      const bool keeps_name = required.symbol() != kBar && misses == 0;
      return intern(keeps_name ? required.symbol() : plain_symbol(required.kind), terms_for(required.children()),
                    misses);
    }
    case Requirement::Type::all_of: {
      const std::vector<TermId> terms = terms_for(required.parts);
      return terms.empty() ? kAnything : terms[0];
    }
    case Requirement::Type::any_of: {
      const std::vector<TermId> terms = terms_for(required.parts);
      return terms.size() < required.parts.size() ? kAnything : intern(kBar, terms, 0);
    }
    case Requirement::Type::nothing:
    case Requirement::Type::test:
    case Requirement::Type::at_or_below: return kAnything;
  }
  unreachable();
}

TermSet::TermId TermSet::intern(Symbol label, std::vector<TermId> children, std::size_t misses) {
  sort_unique(children);
  if (misses >= children.size()) {
    children.clear();
    misses = 0;
  }
  std::string shape(bytes_of(children));
  append_raw(shape, label);
  append_raw(shape, misses);
  const auto [id, is_new] = shapes_.insert(shape);
  if (!is_new) return id;
  terms_.push_back({label, misses, children, {}, {}, {}});
  if (label == kBar) {
    for (const TermId branch : children) terms_[branch].implies.push_back(id);
    return id;
  }
  auto& childless = by_label_[label];
  if (children.empty()) childless.push_back(id);
  // One of any misses + 1 children must be present, so the least shared ones are enough to wake the term.
  std::ranges::stable_sort(children, {}, [&](TermId child) { return terms_[child].parents.size(); });
  children.resize(std::min(children.size(), misses + 1));
  for (const TermId child : children) terms_[child].parents.push_back(id);
  return id;
}

TreeAutomaton::TreeAutomaton(const TermSet& terms, std::size_t budget) : terms_(terms), budget_(budget) {
  for (const auto& entry : terms.by_label_) labels_.add(0, entry.first, entry.first);
  forget();
}

// The states of the open nodes are in use, so they are carried over.
void TreeAutomaton::forget() {
  const Interner old_states = std::exchange(states_, {});
  accepted_.clear();
  joins_ = closes_ = {};
  std::vector<TermSet::TermId> terms;
  state_for(terms);
  for (State& state : open_) {
    assign_from_bytes(terms, old_states[state]);
    state = state_for(terms);
  }
}

TreeAutomaton::State TreeAutomaton::state_for(std::vector<TermSet::TermId>& terms) {
  sort_unique(terms);
  const auto [state, is_new] = states_.insert(bytes_of(terms));
  if (is_new) {
    auto& rules = accepted_.emplace_back();
    for (const auto term : terms) std::ranges::copy(terms_.terms_[term].rules, std::back_inserter(rules));
  }
  return state;
}

TreeAutomaton::State TreeAutomaton::join(State siblings, State child) {
  std::vector<TermSet::TermId> terms;
  assign_from_bytes(terms, std::string(states_[siblings]).append(states_[child]));
  return state_for(terms);
}

TreeAutomaton::State TreeAutomaton::close(Symbol label, State children) {
  const Symbol bare = label & kKindMask;
  std::vector<TermSet::TermId> present;
  std::vector<TermSet::TermId> matched;
  assign_from_bytes(present, states_[children]);
  for (const Symbol accepted : {label, bare}) {
    const auto childless = terms_.by_label_.find(accepted);
    if (childless != terms_.by_label_.end()) std::ranges::copy(childless->second, std::back_inserter(matched));
  }
  for (const auto child : present) {
    for (const auto parent : terms_.terms_[child].parents) {
      const auto& term = terms_.terms_[parent];
      if (term.label != label && term.label != bare) continue;
      const auto missing = std::ranges::count_if(
          term.children, [&](auto wanted) { return !std::ranges::binary_search(present, wanted); });
      if (static_cast<std::size_t>(missing) <= term.misses) matched.push_back(parent);
    }
  }
  for (std::size_t at = 0; at < matched.size(); ++at) {
    for (const auto implied : terms_.terms_[matched[at]].implies) {
      if (std::ranges::find(matched, implied) == matched.end()) matched.push_back(implied);
    }
  }
  return state_for(matched);
}

void TreeAutomaton::find(const Tree& tree, std::vector<Candidate>& candidates) {
  open_.assign(1, 0);
  for (Node at = 0; at < tree.length(); ++at) {
    if (tree.symbol(at) != kBar) {
      open_.push_back(0);
      continue;
    }
    const Node node = tree.after(at) + 1;
    // All labels that no pattern names are one letter for each kind.
    Symbol label = labels_.find(0, tree.symbol(node));
    if (label == TransitionTable::kUnknown) label = plain_symbol(tree.kind(node));
    const State children = open_.back();
    open_.pop_back();
    bool has_learnt = false;
    const State state = closes_.find_or_add(children, label, [&] {
      has_learnt = true;
      return close(label, children);
    });
    if (tree.kind(node) != Kind::key) {
      for (const auto rule : terms_.unconditional_rules_) candidates.push_back({node, rule});
    }
    if (state != 0) {
      for (const auto rule : accepted_[state]) candidates.push_back({node, rule});
      const State siblings = open_.back();
      const auto learn_join = [&] {
        has_learnt = true;
        return join(siblings, state);
      };
      open_.back() = siblings == 0 ? state : joins_.find_or_add(siblings, state, learn_join);
    }
    if (has_learnt && states_.memory() + joins_.memory() + closes_.memory() > budget_) forget();
  }
}

}  // namespace barq::engine
