// Works out the projection of a plan: the parts of a record that its paths, patterns and templates can see.
//
// All three add their *demands* to one trie. A path leads down the trie, a pattern spreads out from where the path
// ends, and a template's paths go on from there. So queries that mean the same have the same projection, however they
// are spelt. A rule that is not rooted, `**` and `..` add theirs to a branch that holds at any depth.
//
// Several demands can fall on one value, as those of `.a.x` and `.*.y` do on the member "a". A reader should follow
// only one, so each set of demands that can meet becomes one projection, as in the subset construction for automata.
#pragma once

#include <deque>

#include "engine/tree/projection.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {

// What is needed of a match, beyond all that it takes to find the match and its bindings.
enum class MatchUse : std::uint8_t { none, templates, whole };

class Projections {
 public:
  Projections(const Plan& plan, MatchUse use);
  Projections(const Projections&) = delete;
  Projections& operator=(const Projections&) = delete;

  // Gives null if nothing can be left out.
  const engine::Projection* of_record() const { return all_.empty() ? nullptr : &all_.front(); }

 private:
  std::deque<engine::Projection> all_;  // The projections point to each other.
};

}  // namespace barq::query
