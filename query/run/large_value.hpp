// Gives out the text of a streamed value that has matched, without holding it. Its pieces are read once more, one at a
// time, and go to a part writer.
#pragma once

#include <barq/search.hpp>
#include <span>

#include "engine/formats/writer.hpp"
#include "query/run/held.hpp"
#include "query/run/places.hpp"

namespace barq::query {

// What it takes to read a piece again. A piece ends where the next one starts.
struct PieceOutline {
  std::uint64_t offset;
  engine::Piece::Type type;
  engine::Piece::Follows follows;
  bool is_last;
  bool has_text = false;  // Whether some child of the value that this piece opens is text.
};

// All that it takes to read a streamed value again.
struct ValueSource {
  engine::Piece opening_piece;  // The piece is kept without its text.
  Extent place;
  std::shared_ptr<const engine::Opening> outer;
  std::shared_ptr<const engine::Dialect> dialect;
  std::uint64_t end = 0;
};

class LargeValueText final : public TextParts {
 public:
  // The pieces start with the value's opening. All arguments must outlive this object.
  LargeValueText(const ValueSource& source, std::span<const PieceOutline> pieces, const HeldText& text,
                 engine::Layout layout);

  // Throws ReadError or Fault if the file has changed.
  std::string_view next() override;

 private:
  void write_next_piece();

  const ValueSource& source_;
  std::span<const PieceOutline> pieces_;  // The pieces that are still to be written.
  const HeldText& text_;
  std::unique_ptr<engine::Reader> reader_;
  engine::Layout layout_;
  std::unique_ptr<engine::PartWriter> writer_;  // The writer is chosen once the opening shows the kind of the value.
  std::vector<std::shared_ptr<const engine::Opening>> open_;  // The first is the value around the match, or null.
  bool follows_space_ = false;
  engine::Tree tree_;
  std::string part_;
};

}  // namespace barq::query
