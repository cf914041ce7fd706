// Tells which segments of a path can be followed through a container whose children go by only once, in order. Any
// other segment needs the container whole.
#pragma once

#include "query/paths/evaluator.hpp"

namespace barq::query {

// For a selector that counts positions from the start: the position from which on it takes no item, and whether it
// takes the item at a position.
std::uint64_t end_of(const Selector& selector);
bool takes_position(const Selector& selector, std::uint64_t position);

// Whether a segment selects children in the order of the text, and without knowing where the container ends.
bool selects_in_order(const PathSegment& segment);

// Whether the first of the segments is a `..` that cannot be streamed because the path has another.
bool repeats_descent(Segments segments, bool has_descended, bool is_for_pattern);

// Counts the segments that come before the first one that may need a value whole.
std::size_t count_streamed_segments(Segments segments, bool is_for_pattern);

// Whether one of the queries in a segment's filter may need a value whole.
bool filter_may_hold(const PathSegment& segment);

}  // namespace barq::query
