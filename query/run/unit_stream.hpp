// Reads the units of one piece, and builds trees only for those that can hold a hit.
//
// Checking a unit is several times cheaper than building its tree. So a unit is first only checked, which also finds
// its end, and is read again into a tree if the literal filter finds enough of the query's literals in that range.
#pragma once

#include "query/run/literal_filter.hpp"

namespace barq::query {

class UnitStream {
 public:
  // Without a filter, every unit is built. With `may_skip`, records that it rules out need not even be checked.
  void start(engine::Reader& reader, std::string_view piece_text, const LiteralFilter* filter, bool may_skip);

  // Returns false at the end of the piece. The tree is of use only if `unit().is_built`. Throws Fault.
  bool next(engine::Tree& tree);
  engine::Unit& unit() { return unit_; }

 private:
  bool sample_passes();

  engine::Reader* reader_ = nullptr;
  engine::Unit unit_;
  std::string_view text_;
  const LiteralFilter* filter_ = nullptr;
  bool skips_ = false;
  LiteralFilter::Cursor literals_;
  LiteralFilter::Cursor in_sample_;
  std::size_t earliest_end_ = 0;  // A unit that ends before this cannot hold a hit.

  // These two last from piece to piece.
  int passing_ = 0;  // This rises while units pass the filter, and falls while they do not.
  unsigned built_at_once_ = 0;
};

}  // namespace barq::query
