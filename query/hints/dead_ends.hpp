// Why a path selects nothing.
#pragma once

#include "query/hints/wording.hpp"
#include "query/paths/evaluator.hpp"

namespace barq::query {

// A value that a path reaches, and in which its next segment selects nothing.
struct DeadEnd {
  std::size_t segment;
  engine::Node value;
};

struct RankedCause {
  int cost;  // Low if it is likely the user's slip.
  Cause cause;
};

// Both may throw engine::WorkLimitExceeded. The evaluator must have started on the tree, which is a record.
void find_dead_ends(const Path& path, PathEvaluator& evaluator, std::vector<DeadEnd>& dead_ends,
                    std::vector<engine::Node>& selected);
RankedCause explain_dead_end(const Path& path, const DeadEnd& dead_end, const engine::Tree& tree,
                             PathEvaluator& evaluator);

}  // namespace barq::query
