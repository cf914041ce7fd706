#include "query/run/large_value.hpp"

#include "engine/formats/json/json_writer.hpp"
#include "engine/formats/xml/xml_writer.hpp"

namespace barq::query {
namespace {

std::unique_ptr<engine::PartWriter> make_part_writer(const engine::Tree& header, engine::Layout layout) {
  return header.kind(0) == engine::Kind::element ? make_xml_part_writer(layout) : make_json_part_writer(layout);
}

}  // namespace

LargeValueText::LargeValueText(const ValueSource& source, std::span<const PieceOutline> pieces, const HeldText& text,
                               engine::Layout layout)
    : source_(source),
      pieces_(pieces),
      text_(text),
      reader_(source.opening_piece.format->make_reader()),
      layout_(layout),
      open_{source.outer} {
  assert(!pieces.empty() && pieces[0].type == engine::Piece::Type::open);
}

std::string_view LargeValueText::next() {
  part_.clear();
  while (part_.empty() && !pieces_.empty()) {
    write_next_piece();
    pieces_ = open_.size() == 1 ? std::span<const PieceOutline>() : pieces_.subspan(1);
  }
  return part_;
}

void LargeValueText::write_next_piece() {
  const PieceOutline& outline = pieces_[0];
  if (outline.type == engine::Piece::Type::close) {
    writer_->close(part_, open_.back()->header, std::exchange(follows_space_, false));
    return open_.pop_back();
  }
  engine::Piece piece = source_.opening_piece;
  piece.type = outline.type;
  piece.follows = outline.follows;
  piece.is_last = outline.is_last;
  text_.recall(outline.offset, pieces_[1].offset, piece);
  reader_->start(piece, open_.back().get(), *source_.dialect, true);
  if (piece.type == engine::Piece::Type::open) {
    open_.push_back(reader_->read_opening());
    if (!writer_) writer_ = make_part_writer(open_.back()->header, layout_);
    return writer_->open(part_, open_.back()->header, outline.has_text, std::exchange(follows_space_, false));
  }
  for (engine::Unit unit; reader_->read(tree_, true, unit);) writer_->add(part_, tree_);
  if (!piece.text.empty()) follows_space_ = reader_->follows_space();
}

}  // namespace barq::query
