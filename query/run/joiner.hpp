// Joins the pieces of a streamed value into one run, for a path that needs the value whole. To the rest of the search
// it is then a record or child like any other.
#pragma once

#include "engine/formats/piece.hpp"

namespace barq::query {

class Joiner {
 public:
  bool is_joining() const { return depth_ > 0; }

  // Starts to join a value. The piece that opens it must have its text.
  void start(const engine::Piece& opening, bool is_record);
  // Takes the next piece, which has its text. If the value ends with that piece, turns it into the piece for all of the
  // value and returns true. Throws ReadError.
  bool add(engine::Piece& piece);

 private:
  void append(std::string_view text);

  engine::Piece joined_;
  std::shared_ptr<engine::TextBlock> block_;
  std::size_t size_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace barq::query
