// A tree together with the text that it was read from, which is what edits are made on.
#pragma once

#include "engine/formats/format.hpp"
#include "engine/formats/text_view.hpp"
#include "query/streaming/fragment.hpp"

namespace barq::query {

using engine::PieceText;
using engine::TextRange;
using engine::TextView;

// Gives where the gap before the first child of a piece starts, as a Site has it.
inline std::uint64_t first_gap_of(const engine::Piece& piece) {
  return piece.offset - (piece.format->traits.has_commas && piece.follows == engine::Piece::Follows::comma ? 1 : 0);
}

// The tree is a unit, or the skeleton of a streamed value, which lacks some children.
struct SourceTree {
  const engine::Tree& tree;
  TextView& text;
  std::span<const TextOrigin> origins;
  const engine::Piece& piece;    // Any piece of the tree's file will do.
  const engine::Opening* outer;  // The streamed value around the tree. A record has none.
  const engine::Dialect& dialect;
  std::uint64_t unit_begin;

  // The range is empty if the node has no bytes of its own.
  TextRange range(engine::Node node) const;
  Site site(engine::Node child) const;
  // Gives the last child of an object or array, or of an element's content.
  std::optional<Site> last_child(engine::Node container) const;

 private:
  const TextOrigin& origin_of(engine::Node node) const;
  bool is_streamed(engine::Node node, const TextOrigin& origin) const;
};

}  // namespace barq::query
