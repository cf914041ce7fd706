#include "query/paths/streamability.hpp"

#include <algorithm>

namespace barq::query {

std::uint64_t end_of(const Selector& selector) {
  if (selector.type == Selector::Type::index) return static_cast<std::uint64_t>(*selector.start) + 1;
  if (selector.step == 0) return 0;
  return selector.end ? static_cast<std::uint64_t>(*selector.end) : ~std::uint64_t{0};
}

bool takes_position(const Selector& selector, std::uint64_t position) {
  const auto start = static_cast<std::uint64_t>(selector.start.value_or(0));
  return position >= start && position < end_of(selector) &&
         (position - start) % static_cast<std::uint64_t>(selector.step) == 0;
}

bool selects_in_order(const PathSegment& segment) {
  return segment.selectors.size() == 1 && !segment.selectors[0].counts_from_end();
}

// A pattern is tried once on each value, and two `..` could lead to one in two ways, of which only one counts. So for a
// pattern, the first of the two is the obstacle.
bool repeats_descent(Segments segments, bool has_descended, bool is_for_pattern) {
  const bool descends_again = is_for_pattern && std::ranges::any_of(segments.subspan(1), &PathSegment::is_descendant);
  return segments[0].is_descendant && (has_descended || descends_again);
}

std::size_t count_streamed_segments(Segments segments, bool is_for_pattern) {
  bool has_descended = false;
  for (std::size_t at = 0; at < segments.size(); ++at) {
    if (!selects_in_order(segments[at]) || repeats_descent(segments.subspan(at), has_descended, is_for_pattern))
      return at;
    has_descended = has_descended || segments[at].is_descendant;
  }
  return segments.size();
}

bool filter_may_hold(const PathSegment& segment) {
  const auto may_hold = [](const FilterQuery& query) {
    const Segments all = query.path.segments;
    return query.needs_equality || count_streamed_segments(all, false) < all.size() ||
           std::ranges::any_of(all, filter_may_hold);
  };
  return segment.selectors[0].filter && std::ranges::any_of(segment.selectors[0].filter->queries, may_hold);
}

}  // namespace barq::query
