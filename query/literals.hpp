// The labels without which a rule cannot match: what a search of the raw text, or of an index, may look for.
#pragma once

#include <vector>

#include "engine/edit/costs.hpp"
#include "engine/pattern.hpp"

namespace barq::query {

struct Literal {
  const engine::Pattern* pattern;  // Its text is the label.
  engine::Kind kind;               // Of the node that bears it.
};

// One of these must be there.
using Alternatives = std::vector<Literal>;

// A match lacks at most `misses` of the clauses: each stands for a different node of the pattern, so each that is
// missing costs an edit of its own.
struct RequiredLiterals {
  std::vector<Alternatives> clauses;  // Those that are likely to be rare come first.
  std::size_t misses = 0;
};

RequiredLiterals required_literals(const engine::Pattern& pattern, const engine::Costs& costs, engine::Cost bound);

}  // namespace barq::query
