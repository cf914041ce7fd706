#include "query/run/text_window.hpp"

#include <algorithm>

namespace barq::query {

void TextWindow::start(const engine::PieceSource* source) {
  older_.start(source);
  older_range_ = {};
  recent_.clear();
  stretch_ = {};
}

void TextWindow::add(const engine::Piece& piece) {
  constexpr std::size_t kMostRecent = 8;
  if (piece.text.empty()) return;
  assert(recent_.empty() || recent_.back().end() == piece.offset);
  recent_.push_back({{piece.offset, piece.text}, piece.block});
  if (recent_.size() <= kMostRecent) return;
  const Recent& oldest = recent_.front();
  older_.add({.offset = oldest.stretch.offset, .text = oldest.stretch.text});
  older_range_ = {older_range_.is_empty() ? oldest.stretch.offset : older_range_.begin, oldest.end()};
  recent_.erase(recent_.begin());
  stretch_ = {};
}

void TextWindow::forget_before(std::uint64_t offset) {
  if (offset < older_range_.end) return;
  older_.clear();
  older_range_ = {};
  recent_.erase(recent_.begin(), std::ranges::upper_bound(recent_, offset, {}, &Recent::end));
  stretch_ = {};
}

TextView::Stretch TextWindow::stretch_around(std::uint64_t offset) {
  constexpr std::uint64_t kStep = std::uint64_t{128} << 10;
  if (offset >= older_range_.begin && offset < older_range_.end) {
    const std::uint64_t begin = offset - (offset - older_range_.begin) % kStep;
    older_.recall(begin, std::min(begin + kStep, older_range_.end), recalled_);
    return {begin, recalled_.text};
  }
  const auto found = std::ranges::upper_bound(recent_, offset, {}, &Recent::end);
  assert(found == recent_.end() || found->stretch.offset <= offset);
  return found == recent_.end() ? Stretch() : found->stretch;
}

void TextWindow::recall(std::uint64_t begin, std::uint64_t end, engine::Piece& piece) {
  char* const text = give_room(piece, begin, end);
  for (std::uint64_t at = begin; at < end;) at += from(at).copy(text + (at - begin), end - at);
}

}  // namespace barq::query
