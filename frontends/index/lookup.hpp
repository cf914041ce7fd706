// Finds through a segment's suffix array where a rule can match.
#pragma once

#include "frontends/index/segment.hpp"

namespace barq::front {

// Where a part of the pattern occurs, in order, and how far above it the match's root must be.
struct Occurrences {
  std::vector<engine::Node> nodes;
  std::size_t depth = 0;
  bool or_deeper = false;
};

// A match has one of these below it.
using Clue = std::vector<Occurrences>;

// For an exact rule: its rarest part, and the next rarest if merging the two costs less than verifying the first.
// Gives none if trying every node is cheaper.
std::vector<Clue> rarest_clues(const Segment& segment, const Vocabulary& vocabulary, const engine::Pattern& pattern);

// For an approximate rule: where its rarest literals are. A match has all but `misses` of them.
std::vector<Clue> literal_clues(const Segment& segment, const Vocabulary& vocabulary,
                                const query::RequiredLiterals& literals);

// Whether the dictionary has enough of the literals for any match.
bool has_literals(const Vocabulary& vocabulary, const query::RequiredLiterals& literals);

}  // namespace barq::front
