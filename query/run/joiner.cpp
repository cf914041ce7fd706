#include "query/run/joiner.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "engine/io/bytes.hpp"
#include "engine/tree/symbol.hpp"

namespace barq::query {

void Joiner::start(const engine::Piece& opening, bool is_record) {
  joined_ = opening;
  joined_.type = engine::Piece::Type::run;
  joined_.is_last = !is_record;  // A reader then expects no comma after the joined value.
  joined_.block.reset();
  size_ = 0;
  depth_ = 1;
  append(opening.text);
}

void Joiner::append(std::string_view text) {
  const std::size_t needed = size_ + text.size();
  if (needed > engine::kMaxHeldText)
    throw engine::ReadError("the path needs a value whole that is larger than 3.75 GiB");
  if (!block_ || block_->capacity < needed) {
    const std::shared_ptr<engine::TextBlock> larger =
        engine::TextBlock::with_capacity(std::min(2 * needed, engine::kMaxHeldText));
    if (block_) std::copy_n(block_->bytes.get(), size_, larger->bytes.get());
    block_ = larger;
  }
  size_ += text.copy(block_->bytes.get() + size_, text.size());
}

bool Joiner::add(engine::Piece& piece) {
  assert(is_joining());
  append(piece.text);
  if (piece.type == engine::Piece::Type::open) ++depth_;
  if (piece.type == engine::Piece::Type::close) --depth_;
  if (piece.type == engine::Piece::Type::broken || piece.type == engine::Piece::Type::failed) {
    joined_.type = piece.type;
    joined_.message = piece.message;
    depth_ = 0;
  }
  if (is_joining()) return false;
  std::fill_n(block_->bytes.get() + size_, engine::kPadding, '\0');
  joined_.text = {block_->bytes.get(), size_};
  joined_.block = std::move(block_);
  joined_.is_line_oriented = piece.is_line_oriented;
  piece = std::exchange(joined_, {});
  return true;
}

}  // namespace barq::query
