#include "frontends/search/held.hpp"

#include <cstring>

#include "frontends/input/bytes.hpp"

namespace barq::front {
namespace {

// An entry of a spool is its size in eight bytes, the place, and the note.
class EntryReader {
 public:
  explicit EntryReader(const Spool& spool) : spool_(spool) {}

  // Merges the entry at `offset`, and moves that past it.
  bool merge_entry(std::uint64_t& offset, HeldNotes::Merge merge) {
    std::uint64_t size = 0;
    std::memcpy(&size, read(offset, sizeof size).data(), sizeof size);
    ByteReader in(read(offset + sizeof size, size));
    offset += sizeof size + size;
    const Place place{in.number(), in.number(), in.number(), in.text()};
    return merge(place, in.rest());
  }

 private:
  std::string_view read(std::uint64_t offset, std::uint64_t size) {
    constexpr std::uint64_t kReadAhead = 1 << 16;
    if (offset < buffered_from_ || offset + size > buffered_from_ + buffer_.size()) {
      buffered_from_ = offset;
      buffer_.resize(std::min(std::max(size, kReadAhead), spool_.size() - offset));
      spool_.read_at(offset, buffer_.data(), buffer_.size());
    }
    return std::string_view(buffer_).substr(offset - buffered_from_, size);
  }

  const Spool& spool_;
  std::string buffer_;
  std::uint64_t buffered_from_ = 0;
};

}  // namespace

void HeldNotes::append(Spool& spool, const Place& place, std::string_view note) {
  header_.assign(sizeof(std::uint64_t), '\0');
  for (const std::uint64_t number : {place.record, place.line, place.order}) put_number(header_, number);
  put_text(header_, place.path);
  const std::uint64_t size = header_.size() - sizeof size + note.size();
  std::memcpy(header_.data(), &size, sizeof size);
  spool.append(header_);
  spool.append(note);
}

void HeldNotes::add(const Place& place, std::string_view note) { append(in_order_, place, note); }

void HeldNotes::insert(std::uint64_t position, const Place& place, std::string_view note) {
  assert(position <= in_order_.size());
  insertions_.emplace(std::pair(position, place.order), inserted_.size());
  append(inserted_, place, note);
}

void HeldNotes::release(Merge merge) {
  if (in_order_.size() == 0 && insertions_.empty()) return;
  EntryReader in_order(in_order_);
  EntryReader inserted(inserted_);
  auto insertion = insertions_.begin();
  std::uint64_t position = 0;
  for (bool wants_more = true; wants_more;) {
    if (insertion != insertions_.end() && insertion->first.first == position) {
      wants_more = inserted.merge_entry(insertion->second, merge);
      ++insertion;
    } else {
      wants_more = position < in_order_.size() && in_order.merge_entry(position, merge);
    }
  }
  clear();
}

void HeldNotes::clear() {
  in_order_.clear();
  inserted_.clear();
  insertions_.clear();
}

void HeldText::start(const PieceSource* source) {
  source_ = source;
  clear();
}

void HeldText::add(const Piece& piece) {
  if (piece.text.empty() || source_->can_reread()) return;
  if (spool_.size() == 0) first_ = piece.offset;
  assert(piece.offset == first_ + spool_.size());
  spool_.append(piece.text);
}

void HeldText::recall(std::uint64_t begin, std::uint64_t end, Piece& piece) const {
  if (end - begin > kMaxHeldText)
    throw ReadError("a matching value is larger than 3.75 GiB, too large to hold; count it, or print a part");
  const auto block = Block::with_capacity(end - begin);
  char* const text = block->bytes.get();
  if (source_->can_reread()) {
    source_->reread(begin, text, end - begin);
  } else {
    assert(begin >= first_ && end <= first_ + spool_.size());
    spool_.read_at(begin - first_, text, end - begin);
  }
  std::memset(text + (end - begin), 0, engine::kPadding);
  piece.offset = begin;
  piece.text = {text, end - begin};
  piece.block = block;
}

}  // namespace barq::front
