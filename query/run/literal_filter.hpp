// Finds in raw text where the literals that a query requires can be, so that other units need no tree.
//
// A rule needs a few literals, each of which the format spells as one or more needles. From the start of a unit, the
// next occurrence of each is found with a vector scan. The unit can hold a match only if it reaches past the last of
// these. Occurrences are remembered, so a piece is scanned once for each needle, however many units it has.
#pragma once

#include <string>
#include <vector>

#include "engine/formats/format.hpp"
#include "query/plan/literals.hpp"

namespace barq::query {

class LiteralFilter {
 public:
  // A unit passes if it may hold one of these lists. So with none, no unit does.
  LiteralFilter(std::span<const RequiredLiterals* const> wanted, const engine::DocumentFormat& format);

  bool is_active() const { return is_active_; }

  // One thread's way through one piece.
  class Cursor {
   public:
    void start(const LiteralFilter& filter, std::string_view padded_text);

    // A unit that starts at `from` can hold a match only if it reaches past the result. `from` must not go back.
    // The cursor stops seeking literals once the result lies well past `unit_end`, so ask again when a unit gets there.
    std::size_t earliest_end(std::size_t from, std::size_t unit_end);

   private:
    std::size_t next_occurrence(std::size_t needle, std::size_t from);

    const LiteralFilter* filter_ = nullptr;
    std::string_view text_;
    std::vector<std::size_t> found_;  // For each needle, its next occurrence plus one; 0 before the first search.
    std::vector<std::size_t> clause_ends_;
  };

 private:
  using Clause = std::vector<std::size_t>;  // The needles of which one must occur.
  struct Test {
    std::vector<Clause> clauses;
    std::size_t misses = 0;
  };

  std::vector<engine::Needle> needles_;
  std::vector<Test> rules_;
  engine::ByteSet wanted_bytes_;
  bool is_active_ = true;
};

}  // namespace barq::query
