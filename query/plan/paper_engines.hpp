// The other algorithms of the sources in docs/algorithms.md. They are there to be compared: none is faster on real
// documents than what the planner chooses, so it never picks them.
#pragma once

#include <span>

#include "engine/papers/backward.hpp"
#include "query/plan/engines.hpp"

namespace barq::query {

std::span<const Engine> paper_engines();

// A backward matcher on a ranked notation, into which each tree is rewritten first.
struct RankedVariant {
  std::string_view name;
  engine::Notation notation;
  engine::WindowEnd anchor;
};

inline constexpr RankedVariant kRankedVariants[] = {
    {"backward-prefix-ranked-bar", engine::Notation::prefix_ranked_bar, engine::WindowEnd::last},
    {"backward-prefix-ranked-bar-reversed", engine::Notation::prefix_ranked_bar, engine::WindowEnd::first},
    {"backward-postfix-ranked-bar", engine::Notation::postfix_ranked_bar, engine::WindowEnd::first},
    {"backward-postfix-ranked-bar-reversed", engine::Notation::postfix_ranked_bar, engine::WindowEnd::last},
    {"backward-prefix-ranked", engine::Notation::prefix_ranked, engine::WindowEnd::first},
    {"backward-postfix-ranked", engine::Notation::postfix_ranked, engine::WindowEnd::last},
};

class RankedMatcher {
 public:
  RankedMatcher(const engine::RigidPart& part, const RankedVariant& variant);

  // Fills `nodes`, in order, with where the part's symbols occur. The tree must be in the variant's notation.
  void find(const engine::RankedString& tree, std::vector<engine::Node>& nodes) const;

 private:
  engine::BackwardMatcher<engine::RankedSymbol> matcher_;
};

}  // namespace barq::query
