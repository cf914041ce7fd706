#include "query/run/held.hpp"

#include <algorithm>
#include <cstring>

#include "engine/io/bytes.hpp"

namespace barq::query {
namespace {

// An entry of a spool is its size in eight bytes, the number of its gate, the place, and the note.
class EntryReader {
 public:
  EntryReader(const engine::Spool& spool, const std::vector<bool>& is_open) : spool_(spool), is_open_(is_open) {}

  // Merges the entry at `offset`, and moves that past it.
  bool merge_entry(std::uint64_t& offset, HeldNotes::Merge merge) {
    std::uint64_t size = 0;
    std::memcpy(&size, read(offset, sizeof size).data(), sizeof size);
    engine::ByteReader in(read(offset + sizeof size, size));
    offset += sizeof size + size;
    if (!is_open_[in.number()]) return true;
    Place place{in.number(), in.number(), in.number(), {}, in.number()};
    place.path = in.text();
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

  const engine::Spool& spool_;
  const std::vector<bool>& is_open_;
  std::string buffer_;
  std::uint64_t buffered_from_ = 0;
};

}  // namespace

void HeldNotes::add(const Placement& placement, const Place& place, std::string_view note) {
  constexpr std::size_t kMostUnspooled = std::size_t{256} << 10;
  header_.assign(sizeof(std::uint64_t), '\0');
  for (const std::uint64_t number :
       {add_gate(placement.gate), place.record, place.line, place.order, place.large_value})
    engine::put_number(header_, number);
  engine::put_text(header_, place.path);
  const std::uint64_t size = header_.size() - sizeof size + note.size();
  std::memcpy(header_.data(), &size, sizeof size);
  if (!placement.anchor) {
    in_order_.append(header_);
    return in_order_.append(note);
  }
  assert(placement.anchor->first <= in_order_.size());
  unspooled_[*placement.anchor].append(header_).append(note);
  unspooled_size_ += header_.size() + note.size();
  if (unspooled_size_ > kMostUnspooled) spool_anchored();
}

void HeldNotes::spool_anchored() {
  for (const auto& [anchor, entries] : unspooled_) {
    stretches_.emplace(anchor, std::pair(anchored_.size(), anchored_.size() + entries.size()));
    anchored_.append(entries);
  }
  unspooled_.clear();
  unspooled_size_ = 0;
}

std::uint64_t HeldNotes::add_gate(const std::shared_ptr<const Gate>& gate) {
  if (!gate) return 0;
  const auto [entry, is_new] = gate_numbers_.try_emplace(gate.get(), gates_.size() + 1);
  if (is_new) gates_.push_back(gate);
  return entry->second;
}

bool HeldNotes::has_open_gate() const {
  return std::ranges::any_of(gates_, [](const auto& gate) { return is_open(gate.get()); });
}

void HeldNotes::release(Merge merge) {
  if (in_order_.size() == 0 && stretches_.empty() && unspooled_.empty() && gates_.empty()) return;
  spool_anchored();
  std::vector<bool> counts{true};
  for (const auto& gate : gates_) counts.push_back(is_open(gate.get()));
  EntryReader in_order(in_order_, counts);
  EntryReader anchored(anchored_, counts);
  auto stretch = stretches_.begin();
  std::uint64_t position = 0;
  for (bool wants_more = true; wants_more;) {
    if (stretch != stretches_.end() && stretch->first.first == position) {
      auto& [next, end] = stretch->second;
      wants_more = anchored.merge_entry(next, merge);
      if (next == end) ++stretch;
    } else {
      wants_more = position < in_order_.size() && in_order.merge_entry(position, merge);
    }
  }
  clear();
}

void HeldNotes::clear() {
  in_order_.clear();
  anchored_.clear();
  unspooled_.clear();
  unspooled_size_ = 0;
  stretches_.clear();
  gates_.clear();
  if (!gate_numbers_.empty()) gate_numbers_.clear();
}

void HeldText::start(const engine::PieceSource* source) {
  source_ = source;
  clear();
}

void HeldText::add(const engine::Piece& piece) {
  if (piece.text.empty() || source_->can_reread()) return;
  if (spool_.size() == 0) first_ = piece.offset;
  assert(piece.offset == first_ + spool_.size());
  spool_.append(piece.text);
}

char* give_room(engine::Piece& piece, std::uint64_t begin, std::uint64_t end) {
  if (end - begin > engine::kMaxHeldText)
    throw engine::ReadError("a matching value is larger than 3.75 GiB, too large to hold; count it, or print a part");
  const auto block = engine::TextBlock::with_capacity(end - begin);
  char* const text = block->bytes.get();
  std::memset(text + (end - begin), 0, engine::kPadding);
  piece.offset = begin;
  piece.text = {text, end - begin};
  piece.block = block;
  return text;
}

void HeldText::recall(std::uint64_t begin, std::uint64_t end, engine::Piece& piece) const {
  char* const text = give_room(piece, begin, end);
  if (source_->can_reread()) return source_->reread(begin, text, end - begin);
  assert(begin >= first_ && end <= first_ + spool_.size());
  spool_.read_at(begin - first_, text, end - begin);
}

}  // namespace barq::query
