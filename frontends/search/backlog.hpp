// What has to be kept while a value of the spine may still match.
#pragma once

#include <map>

#include "frontends/search/results.hpp"

namespace barq::front {

// Matches inside such a value, which must not be reported before the value itself.
class HeldMatches {
 public:
  void add(const Found& found);

  // Where the matches of a value that opens now belong.
  std::uint64_t position() const { return spool_.size(); }
  // Values that open at the same position go by `order`.
  void insert(std::uint64_t position, std::uint64_t order, const Found& found);

  void release(Results& results);
  void clear();

 private:
  Spool spool_;
  std::multimap<std::pair<std::uint64_t, std::uint64_t>, std::string> inserted_;
  std::string bytes_;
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
