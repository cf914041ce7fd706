// What has to be kept while a streamed value may still match. Beyond a few megabytes it is kept on disk.
#pragma once

#include <map>

#include "frontends/search/collector.hpp"

namespace barq::front {

// The notes from inside such a value, which must not be merged before the value's own.
class HeldNotes {
 public:
  using Merge = engine::FunctionRef<bool(const Place&, std::string_view note)>;

  void add(const Place& place, std::string_view note);

  // Where the notes of a value that opens now belong.
  std::uint64_t position() const { return in_order_.size(); }
  // Values that opened at the same position go by the order in their places.
  void insert(std::uint64_t position, const Place& place, std::string_view note);

  // Hands them over in document order until `merge` returns false, and drops them all.
  void release(Merge merge);
  void clear();

 private:
  void append(Spool& spool, const Place& place, std::string_view note);

  Spool in_order_;
  Spool inserted_;
  std::multimap<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t>
      insertions_;  // Their offsets, by position and order.
  std::string header_;
};

// The text of such a value, to print it by. A source that can be read again needs no copy.
class HeldText {
 public:
  void start(const PieceSource* source);
  // Pieces must follow each other without a gap, until `clear`.
  void add(const Piece& piece);
  void clear() { spool_.clear(); }

  // Gives a piece the text in [begin, end).
  void recall(std::uint64_t begin, std::uint64_t end, Piece& piece) const;

 private:
  const PieceSource* source_ = nullptr;
  Spool spool_;
  std::uint64_t first_ = 0;
};

}  // namespace barq::front
