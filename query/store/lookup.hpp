// Finds through a segment's suffix array where a rule can match.
//
// The suffix array lists the nodes in the order of the labels that start at each, so all nodes where some labels follow
// each other are one range of it, found by binary search. Every requirement of a rule that spells such labels can be
// looked up, and the size of its range is known before it is read. So the rarest one or two are read, and the matcher
// is tried only on their ancestors at the right distance.
#pragma once

#include "query/store/segment.hpp"

namespace barq::query {

// Where a requirement is met, in order, and how far above that the match's root must be.
struct Occurrences {
  std::vector<engine::Node> nodes;
  std::size_t depth = 0;
  bool or_deeper = false;
};

// A part that a match must have, with one entry for each of its alternatives.
using RequiredPart = std::vector<Occurrences>;

// For an exact rule: its rarest part, and the next rarest if merging the two costs less than verifying the first.
// Gives none if trying every node is cheaper.
std::vector<RequiredPart> find_rarest_parts(const Segment& segment, const Vocabulary& vocabulary,
                                            const engine::Requirement& required);

// For an approximate rule or a path: where its rarest literals are. A match has all but `misses` of them.
std::vector<RequiredPart> find_rarest_literals(const Segment& segment, const Vocabulary& vocabulary,
                                               const RequiredLiterals& literals);

// Whether the dictionary has enough of the literals for any match.
bool has_literals(const Vocabulary& vocabulary, const RequiredLiterals& literals);

}  // namespace barq::query
