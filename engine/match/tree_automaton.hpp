// A bottom-up tree automaton for many patterns at once (section 3.3 of "(Nonlinear) Tree Pattern Indexing and
// Backward Matching", Trávníček), for unranked trees and determinised as the input asks for it.
#pragma once

#include <unordered_map>
#include <vector>

#include "engine/base/interner.hpp"
#include "engine/base/transition_table.hpp"
#include "engine/match/requirement.hpp"
#include "engine/tree/tree.hpp"

namespace barq::engine {

// The nondeterministic automaton. Its states, the terms, are the distinct parts of all the patterns. A term asks for
// a label and for terms among the children; order, tests, variables and negation are left to verification.
class TermSet {
 public:
  // Under approximate matching, up to `misses` of the root's children may be spoilt, and so may its label.
  void add_rule(std::uint32_t rule, const Requirement& required, std::size_t misses);
  std::size_t size() const { return terms_.size(); }

 private:
  friend class TreeAutomaton;
  using TermId = std::uint32_t;
  static constexpr TermId kAnything = ~TermId{0};

  struct Term {
    Symbol label = kBar;  // A symbol, a bare kind, or kBar for a union of the terms that imply this one.
    std::size_t misses = 0;
    std::vector<TermId> children;
    std::vector<TermId> implies;
    std::vector<TermId> parents;  // The terms that are looked at when this one is among the children.
    std::vector<std::uint32_t> rules;
  };

  TermId term_for(const Requirement& required, std::size_t misses);
  std::vector<TermId> terms_for(std::span<const Requirement> list);
  TermId intern(Symbol label, std::vector<TermId> children, std::size_t misses);

  Interner shapes_;
  std::vector<Term> terms_;
  std::unordered_map<Symbol, std::vector<TermId>> by_label_;  // Every label in use, with the terms that need no child.
  std::vector<std::uint32_t> unconditional_rules_;
};

class TreeAutomaton {
 public:
  struct Candidate {
    Node node;
    std::uint32_t rule;
  };

  // The terms must outlive the automaton. Past `budget` bytes it forgets its states and learns them anew.
  explicit TreeAutomaton(const TermSet& terms, std::size_t budget = std::size_t{32} << 20);

  // Appends every node at which a rule may match, in no order.
  void find(const Tree& tree, std::vector<Candidate>& candidates);

 private:
  // A set of terms: those that a node matches, or those that its children so far match. 0 is the empty set.
  using State = std::uint32_t;

  State state_for(std::vector<TermSet::TermId>& terms);
  State join(State siblings, State child);
  State close(Symbol label, State children);
  void forget();

  const TermSet& terms_;
  std::size_t budget_;
  Interner states_;
  std::vector<std::vector<std::uint32_t>> accepted_;
  TransitionTable labels_;
  TransitionTable joins_;
  TransitionTable closes_;
  std::vector<State> open_;
};

}  // namespace barq::engine
