// Matching has two steps. A finder goes over a tree and names candidates, cheaply and with some to spare. A verifier
// then decides each of them. The engines differ mostly in their finder.
#pragma once

#include <memory>
#include <vector>

#include "engine/match/rigid.hpp"
#include "engine/match/tree_automaton.hpp"
#include "engine/match/tree_matcher.hpp"

namespace barq::query {

struct Route;

struct Candidate {
  engine::Node node;
  std::uint32_t rule;
  bool is_match = false;     // The finder has seen all that there is to verify.
  std::uint32_t strand = 0;  // The strand is numbered as in a Hit.
};

// A finder holds working memory, so each thread needs its own.
class Finder {
 public:
  virtual ~Finder() = default;

  // Appends every value at which one of its rules matches, and perhaps others: each once, in document order and then
  // in the order of the rules. `exact` has started on the tree.
  virtual void find(const engine::Tree& tree, engine::TreeMatcher& exact, std::vector<Candidate>& candidates) = 0;
};

using Finders = std::vector<std::unique_ptr<Finder>>;

// The finder of the engines that look for the symbols of a rule's rigid part. It climbs from each occurrence to the
// candidate.
class RigidPartFinder : public Finder {
 public:
  explicit RigidPartFinder(const Route& route);

  void find(const engine::Tree& tree, engine::TreeMatcher& exact, std::vector<Candidate>& candidates) final;

 protected:
  // Appends where the symbols occur, in order.
  virtual void find_occurrences(const engine::Tree& tree, std::vector<engine::Node>& nodes) = 0;

 private:
  const engine::RigidPart& part_;
  std::uint32_t rule_;
  std::vector<engine::Node> nodes_;
  engine::Ancestry<engine::Tree> ancestry_;
};

// Names the roots of the tree, for a rule that is tried on nothing else.
std::unique_ptr<Finder> make_root_finder(const Route& route);

// Names every value whose symbol, or else whose kind, is that of the pattern's root.
std::unique_ptr<Finder> make_scanning_finder(const Route& route);

std::unique_ptr<Finder> make_forward_finder(const Route& route);

// Names the candidates of all the rules in `terms`, in one pass.
std::unique_ptr<Finder> make_automaton_finder(const engine::TermSet& terms);

}  // namespace barq::query
