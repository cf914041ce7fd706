// The labels without which a rule cannot match: what a search of the raw text, or of an index, may look for.
#pragma once

#include <vector>

#include "engine/match/requirement.hpp"
#include "query/plan/fragments.hpp"

namespace barq::query {

// Requirements of the type `label`, of which one must be met.
using Alternatives = std::vector<const engine::Requirement*>;

// A match lacks at most `misses` of the clauses: each stands for a different node of the pattern, so each that is
// missing costs an edit of its own.
struct RequiredLiterals {
  std::vector<Alternatives> clauses;  // The clauses that are likely to be rare come first.
  std::size_t misses = 0;
  std::vector<Fragments> fragments = {};  // Fragments are required only where there are no misses.
};

void sort_by_rarity(std::vector<Alternatives>& clauses);

// The result points into `required`.
RequiredLiterals required_literals(const engine::Requirement& required, std::size_t misses);

}  // namespace barq::query
