// The text of a file that is being edited, from the first byte that is not yet written to the last that has been read.
#pragma once

#include <vector>

#include "query/run/held.hpp"

namespace barq::query {

// The latest pieces stay in memory, and older ones are held as for a match.
class TextWindow final : public TextView {
 public:
  void start(const engine::PieceSource* source);
  // Pieces must follow each other without a gap.
  void add(const engine::Piece& piece);
  void forget_before(std::uint64_t offset);

  // Gives a piece the text in [begin, end).
  void recall(std::uint64_t begin, std::uint64_t end, engine::Piece& piece);

 private:
  struct Recent {
    Stretch stretch;
    std::shared_ptr<const engine::TextBlock> block;

    std::uint64_t end() const { return stretch.offset + stretch.text.size(); }
  };

  Stretch stretch_around(std::uint64_t offset) override;

  std::vector<Recent> recent_;
  HeldText older_;
  TextRange older_range_;
  engine::Piece recalled_;
};

}  // namespace barq::query
