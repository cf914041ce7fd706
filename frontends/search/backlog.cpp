#include "frontends/search/backlog.hpp"

#include <cstring>

namespace barq::front {

void HeldMatches::add(const Found& found) {
  bytes_.assign(sizeof(std::uint64_t), '\0');
  found.append_to(bytes_);
  const std::uint64_t size = bytes_.size() - sizeof size;
  std::memcpy(bytes_.data(), &size, sizeof size);
  spool_.append(bytes_);
}

void HeldMatches::insert(std::uint64_t position, std::uint64_t order, const Found& found) {
  found.append_to(inserted_.emplace(std::pair(position, order), std::string())->second);
}

void HeldMatches::release(Results& results) {
  if (spool_.size() == 0 && inserted_.empty()) return;
  constexpr std::uint64_t kReadAhead = 1 << 16;
  std::uint64_t buffered_from = 0;
  bytes_.clear();
  const auto read = [&](std::uint64_t at, std::uint64_t size) {
    if (at + size > buffered_from + bytes_.size()) {
      bytes_.resize(std::min(std::max(size, kReadAhead), spool_.size() - at));
      spool_.read_at(buffered_from = at, bytes_.data(), bytes_.size());
    }
    return std::string_view(bytes_).substr(at - buffered_from, size);
  };
  auto inserted = inserted_.begin();
  for (std::uint64_t at = 0; results.wants_more_of_file();) {
    if (inserted != inserted_.end() && inserted->first.first == at) {
      results.add_match(Found::from(inserted++->second), 0);
      continue;
    }
    if (at == spool_.size()) break;
    std::uint64_t size = 0;
    std::memcpy(&size, read(at, sizeof size).data(), sizeof size);
    results.add_match(Found::from(read(at + sizeof size, size)), 0);
    at += sizeof size + size;
  }
  clear();
}

void HeldMatches::clear() {
  spool_.clear();
  inserted_.clear();
}

void HeldText::start(const PieceSource* source) {
  source_ = source;
  clear();
}

void HeldText::add(const Piece& piece) {
  if (source_->can_reread()) return;
  if (spool_.size() == 0) first_ = piece.offset;
  spool_.append(piece.text);
}

void HeldText::recall(std::uint64_t begin, std::uint64_t end, Piece& piece) const {
  if (end - begin > kMaxHeldText)
    throw ReadError("a matching value is larger than 3.75 GiB, too large to hold; count it, or print a part");
  const auto block = Block::with_capacity(end - begin);
  char* const text = block->bytes.get();
  source_->can_reread() ? source_->reread(begin, text, end - begin) : spool_.read_at(begin - first_, text, end - begin);
  std::memset(text + (end - begin), 0, engine::kPadding);
  piece.offset = begin;
  piece.text = {text, end - begin};
  piece.block = block;
}

}  // namespace barq::front
