#include "engine/match/forward.hpp"

#include <algorithm>

#include "engine/simd/kernels.hpp"

namespace barq::engine {
namespace {

// How far the pattern agrees with its own suffix from `start`: the position of the first clash, or the length.
Node agreement_end(Linear<Symbol> pattern, Node start) {
  const auto length = static_cast<Node>(pattern.symbols.size());
  Node at = start;
  for (Node own = 0; own < length && at < length;) {
    const Symbol left = pattern.symbols[own];
    const Symbol right = pattern.symbols[at];
    if (left == right) {
      ++own;
      ++at;
    } else if ((left == kHole || right == kHole) && left != kBar && right != kBar && right != kHoleBar) {
      own = pattern.jumps[own];
      at = pattern.jumps[at];
    } else {
      return at;
    }
  }
  return length;
}

}  // namespace

std::vector<Node> border_array(Linear<Symbol> pattern) {
  std::vector<Node> borders(pattern.symbols.size(), 0);
  // The earliest start gives the longest border, so each entry is written once.
  Node covered = 0;
  for (Node start = 1; start < borders.size() && covered < borders.size(); ++start) {
    const Node end = agreement_end(pattern, start);
    for (covered = std::max(covered, start); covered < end; ++covered) borders[covered] = covered + 1 - start;
  }
  return borders;
}

ForwardMatcher::ForwardMatcher(Linear<Symbol> pattern)
    : pattern_(pattern),
      borders_(border_array(pattern)),
      first_hole_(static_cast<std::size_t>(std::ranges::find(pattern.symbols, kHole) - pattern.symbols.begin())) {}

void ForwardMatcher::find(Linear<Symbol> subject, std::vector<Node>& starts) const {
  const auto find_symbol = kernels().find_symbol;
  const std::size_t length = pattern_.symbols.size();
  const std::size_t end = subject.symbols.size();
  std::size_t matched = 0;
  for (std::size_t start = 0; start + length <= end;) {
    if (matched == 0) {
      start += find_symbol(subject.symbols.data() + start, end - start, pattern_.symbols[0]);
      if (start + length > end) return;
      matched = 1;
    }
    for (std::size_t at = start + matched; matched < length && at < end;) {
      if (pattern_.symbols[matched] == subject.symbols[at]) {
        ++matched;
        ++at;
      } else if (pattern_.symbols[matched] == kHole && subject.symbols[at] != kBar) {
        matched = pattern_.jumps[matched];
        at = subject.jumps[at];
      } else {
        break;
      }
    }
    if (matched == length) starts.push_back(static_cast<Node>(start));
    const std::size_t shift = matched - borders_[matched - 1];
    start += shift;
    // What a hole skipped was not read, so only symbols before the first hole carry over.
    matched = std::max(std::min(matched, first_hole_), shift) - shift;
  }
}

}  // namespace barq::engine
