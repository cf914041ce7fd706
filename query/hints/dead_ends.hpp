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
  int cost;  // The cost is low if the cause is likely a slip of the user's.
  Cause cause;
};

// Both functions may throw engine::WorkLimitExceeded. The evaluator must have started on the tree of a record.

// Follows the path from the record, and fills in its dead ends and the values that it selects.
void find_dead_ends(const Path& path, PathEvaluator& evaluator, std::vector<DeadEnd>& dead_ends,
                    std::vector<engine::Node>& selected);
// Says in words why the segment selects nothing there, and what to write instead.
RankedCause explain_dead_end(const Path& path, const DeadEnd& dead_end, const engine::Tree& tree,
                             PathEvaluator& evaluator);

}  // namespace barq::query
