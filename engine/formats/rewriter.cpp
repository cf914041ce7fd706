#include "engine/formats/rewriter.hpp"

#include <algorithm>
#include <cassert>

#include "engine/io/encoding.hpp"
#include "engine/io/transcoding.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

constexpr std::uint64_t kMostComparedBytes = 1 << 16;

bool is_same_ascii(char left, char right) { return left == right && (left & 0x80) == 0; }

}  // namespace

void Rewriter::add_piece(const Piece& piece) {
  if (piece.source_bytes && !source_bytes_) {
    source_bytes_ = piece.source_bytes;
    source_bytes_from_ = piece.offset;
  }
  if (std::exchange(has_started_, true)) return;
  encoding_ = piece.encoding;
  if (normal_encoding_name(encoding_).starts_with("UTF7"))
    throw ReadError("UTF-7 cannot be edited, since its characters share their bytes");
  if (!encoding_.empty()) encoder_.emplace(encoding_, "UTF-8");
  if (piece.has_byte_order_mark)
    destination_.keep(encoder_ ? encoder_->convert_all(text::kByteOrderMark) : std::string(text::kByteOrderMark));
}

void Rewriter::pass_to(std::uint64_t offset, FunctionRef<void(std::string_view)> use) {
  constexpr std::size_t kMostDecoded = 1 << 18;
  while (passed_ < offset) {
    const std::string_view text = text_.from(passed_).substr(0, offset - passed_);
    assert(!text.empty());
    const bool is_decoded = source_bytes_ && passed_ >= source_bytes_from_;
    const std::uint64_t begin =
        std::exchange(passed_, passed_ + (is_decoded ? std::min(text.size(), kMostDecoded) : text.size()));
    is_decoded ? use(source_bytes_->take(begin, passed_)) : use(text);
  }
}

void Rewriter::keep_source_to(std::uint64_t offset) {
  if (offset <= passed_) return;
  const std::uint64_t last = offset - std::min<std::uint64_t>(offset - passed_, last_output_.size());
  pass_to(offset, [&](std::string_view bytes) { destination_.keep(bytes); });
  note_output(text_.copy({last, offset}));
  may_be_shifted_ = encoder_ && (last_output_.back() & 0x80) != 0;
}

void Rewriter::drop_source_to(std::uint64_t offset) {
  if (offset <= passed_) return;
  end_shift();
  pass_to(offset, [&](std::string_view bytes) { destination_.drop(bytes); });
}

// ISO 2022 shifts back to ASCII only in front of the next such character, and that one may go.
void Rewriter::end_shift() {
  if (!std::exchange(may_be_shifted_, false)) return;
  std::string_view character = last_output_;
  character.remove_prefix(
      static_cast<std::size_t>(last_output_.rend() -
                               std::find_if(last_output_.rbegin(), last_output_.rend() - 1, text::starts_character)) -
      1);
  char bytes[2 * Decoder::kLongestOutput];
  encoder_->convert(&character, bytes, sizeof bytes);
  const std::string_view shift(bytes, encoder_->convert(nullptr, bytes, sizeof bytes));
  if (shift.find_first_of("\x1B\x0F") == 0) destination_.add(shift);
}

void Rewriter::add(std::string_view text) {
  if (text.empty()) return;
  end_shift();
  note_output(text);
  if (!encoder_) return destination_.add(text);
  std::string bytes(4 * text.size() + 2 * Decoder::kLongestOutput, '\0');
  std::size_t size = 0;
  for (std::size_t left = 0; !text.empty() && text.size() != left; bytes.resize(2 * bytes.size())) {
    left = text.size();
    size += encoder_->convert(&text, bytes.data() + size, bytes.size() - size);
  }
  if (!text.empty()) throw ReadError("the edit cannot be written in " + encoding_);
  size += encoder_->convert(nullptr, bytes.data() + size, bytes.size() - size);
  destination_.add({bytes.data(), size});
}

void Rewriter::note_output(std::string_view text) {
  const std::size_t size = std::min(text.size(), last_output_.size());
  std::copy(text.end() - size, text.end(),
            std::shift_left(last_output_.begin(), last_output_.end(), static_cast<std::ptrdiff_t>(size)));
}

std::string Rewriter::output_before(std::size_t tail_size) const {
  const std::size_t own = std::min<std::size_t>(tail_size, 2);
  return last_output_.substr(last_output_.size() - 2 + own).append(tail_, tail_size - own, own);
}

// Only ASCII is taken for unchanged in part, since after it the source is in no shifted state.
void Rewriter::commit() {
  if (passed_ == cursor_ && tail_.empty()) return;
  old_.clear();
  text_.append_to(old_, {passed_, cursor_});
  if (old_ != tail_) {
    const auto start = static_cast<std::size_t>(std::ranges::mismatch(old_, tail_, is_same_ascii).in1 - old_.begin());
    const auto same_end = std::mismatch(old_.rbegin(), old_.rend() - static_cast<std::ptrdiff_t>(start), tail_.rbegin(),
                                        tail_.rend() - static_cast<std::ptrdiff_t>(start), is_same_ascii);
    const auto end = static_cast<std::size_t>(same_end.first - old_.rbegin());
    keep_source_to(passed_ + start);
    drop_source_to(cursor_ - end);
    add(std::string_view(tail_).substr(start, tail_.size() - start - end));
  }
  keep_source_to(cursor_);
  tail_.clear();
}

void Rewriter::keep_to(std::uint64_t offset) {
  if (offset <= cursor_) return;
  commit();
  keep_source_to(offset);
  cursor_ = offset;
}

void Rewriter::carry_to(std::uint64_t offset) {
  if (offset > cursor_) text_.append_to(tail_, {std::exchange(cursor_, offset), offset});
}

void Rewriter::skip_to(std::uint64_t offset) {
  cursor_ = std::max(cursor_, offset);
  if (cursor_ - passed_ > kMostComparedBytes) drop_source_to(cursor_);
}

void Rewriter::reject_to(std::uint64_t offset, FunctionRef<void(std::string_view)> show) {
  commit();
  pass_to(offset, show);
  cursor_ = passed_;
}

void Rewriter::keep_rest() {
  if (source_bytes_) destination_.keep(source_bytes_->take(passed_, ~std::uint64_t{0}));
}

}  // namespace barq::engine
