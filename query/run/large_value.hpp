// Gives out the text of a streamed value that has matched, without holding it. Its pieces are read once more, one at a
// time, and go to the format's writer.
#pragma once

#include <barq/search.hpp>
#include <span>

#include "query/run/held.hpp"
#include "query/run/places.hpp"

namespace barq::query {

// What it takes to read a piece again. It ends where the next one starts.
struct PieceOutline {
  std::uint64_t offset;
  engine::Piece::Type type;
  engine::Piece::Follows follows;
  bool is_last;
  bool has_text = false;  // Of an opening piece: some child of its value is text.
};

// All that it takes to read a streamed value again.
struct ValueSource {
  engine::Piece opening_piece;  // Without its text.
  Extent place;
  std::shared_ptr<const engine::Opening> outer;
  std::shared_ptr<const engine::Dialect> dialect;
  std::uint64_t end = 0;
};

class LargeValueText final : public TextParts {
 public:
  // The pieces start with the value's opening. All arguments must outlive it.
  LargeValueText(const ValueSource& source, std::span<const PieceOutline> pieces, const HeldText& text,
                 engine::Layout layout);

  // Throws ReadError or Fault if the file has changed.
  std::string_view next() override;

 private:
  void write_next_piece();

  const ValueSource& source_;
  std::span<const PieceOutline> pieces_;  // Those that are left.
  const HeldText& text_;
  std::unique_ptr<engine::Reader> reader_;
  std::unique_ptr<engine::PartWriter> writer_;
  std::vector<std::shared_ptr<const engine::Opening>> open_;  // The first is the value around it, or null.
  bool follows_space_ = false;
  engine::Tree tree_;
  std::string part_;
};

}  // namespace barq::query
