#include "engine/formats/cutter.hpp"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "engine/base/shortcuts.hpp"
#include "engine/simd/kernels.hpp"
#include "engine/tree/symbol.hpp"

namespace barq::engine {
namespace {
constexpr std::size_t kSmallestRead = 16;  // Room for whatever one character becomes in UTF-8.
}

Cutter::Cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes, Piece prototype)
    : sizes_(sizes),
      prototype_(std::move(prototype)),
      source_(std::move(source)),
      window_start_(prototype_.offset),
      wanted_(sizes.piece) {
  restart_scan();
  // A file that is one piece anyway needs no scan for its nesting.
  if (const std::uint64_t size = source_->known_size(); size <= sizes.whole_value)
    wanted_ = std::max<std::size_t>(wanted_, size + 1);
}

Flow Cutter::next(Piece& piece) {
  while (ready_.empty()) {
    if (is_done_) return Flow::ended;
    if (std::exchange(is_idle_, false)) return Flow::idle;
    try {
      const Flow flow = fill();
      is_idle_ = flow == Flow::idle;
      is_done_ = flow == Flow::ended;
      cut(flow);
      if (window_.size() > kMaxHeldText) throw ReadError("a single string, text or tag is larger than 3.75 GiB");
    } catch (const ReadError& error) {
      is_done_ = true;
      cut(Flow::idle);
      emit(Piece::Type::failed, window_end()).message = error.what();
    }
    choose_next_fill();
    if (is_done_) block_.reset();
  }
  piece = std::move(ready_[taken_++]);
  if (taken_ == ready_.size()) {
    ready_.clear();
    taken_ = 0;
  }
  return Flow::more;
}

// A long unfinished child is copied for each fill, so the steps grow with it.
void Cutter::choose_next_fill() {
  if (!ready_.empty() || window_.size() >= wanted_)
    wanted_ = window_.size() + std::max(sizes_.piece, window_.size() / 2);
  // Whether a value is streamed must not depend on those steps, so one of them ends just past the threshold.
  const bool is_below_threshold = window_.size() <= sizes_.whole_value && sizes_.whole_value > sizes_.piece;
  wanted_ = std::min(wanted_, (is_below_threshold ? sizes_.whole_value : kMaxHeldText) + 1);
}

// Other threads read the pieces of a block, and a little past them, so it is never written to again.
void Cutter::make_room() {
  const std::size_t needed = wanted_ + kSmallestRead;
  if (block_ && !is_block_shared_ && block_->capacity >= needed) return;
  auto block = TextBlock::with_capacity(needed);
  window_ = {block->bytes.get(), window_.copy(block->bytes.get(), window_.size())};
  block_ = std::move(block);
  is_block_shared_ = false;
}

Flow Cutter::fill() {
  make_room();
  Chunk chunk;
  while (chunk.flow == Flow::more && window_.size() < wanted_) {
    chunk = source_->read(block_->bytes.get() + window_.size(), std::max(wanted_ - window_.size(), kSmallestRead));
    window_ = {window_.data(), window_.size() + chunk.size};
  }
  std::memset(block_->bytes.get() + window_.size(), 0, kPadding);
  return chunk.flow;
}

Piece& Cutter::emit(Piece::Type type, std::uint64_t end) {
  assert(end >= window_start_ && end <= window_end());
  Piece& piece = ready_.emplace_back(prototype_);
  piece.type = type;
  piece.offset = window_start_;
  piece.text = window_.substr(0, end - window_start_);
  piece.block = block_;
  is_block_shared_ = true;
  window_.remove_prefix(piece.text.size());
  window_start_ = end;
  if (!piece.text.empty()) prototype_.follows_cr = piece.text.back() == '\r';
  prototype_.follows = Piece::Follows::comma;
  if (type == Piece::Type::open) prototype_.follows = Piece::Follows::opening;
  if (type == Piece::Type::close) prototype_.follows = Piece::Follows::value;
  return piece;
}

std::uint64_t Cutter::with_line_end(std::uint64_t offset) const {
  const std::size_t stop = window_.find_first_not_of(" \t\r", offset - window_start_);
  return stop != std::string_view::npos && window_[stop] == '\n' ? window_start_ + stop + 1 : offset;
}

void Cutter::restart_scan() {
  levels_.assign(1, {window_start_, window_start_, window_start_});
  streamed_ = 0;
  scanned_ = window_start_;
  context_ = {};
}

bool Cutter::may_skim() const { return kernels().wide != nullptr && streamed_ + 2 * kMostSkimmedDepth < kMaxDepth; }

void Cutter::skip_to(std::uint64_t child_end) {
  note_shortcut(Shortcut::nesting_skimmed);
  levels_.resize(streamed_ + 1);
  levels_.back().boundary = scanned_ = child_end;
  context_ = Context::plain;
}

void Cutter::abandon_record(std::uint64_t end, std::string message) {
  emit_whole_children();
  emit(Piece::Type::broken, end).message = std::move(message);
  restart_scan();
  is_skipping_ = true;
}

bool Cutter::follow_nesting(std::uint64_t end) {
  for (;;) {
    const Stop stop = scan(end);
    switch (stop.reason) {
      case Stop::Reason::end_of_text:
      case Stop::Reason::needs_more_text: return true;
      case Stop::Reason::streamed_value_closes: close_streamed_value(stop); break;
      case Stop::Reason::too_deep: cut_at_too_deep(stop.close_begin, end); return false;
      case Stop::Reason::stray_comment: cut_after_stray_comment(); return false;
    }
  }
}

void Cutter::close_streamed_value(const Stop& stop) {
  assert(streamed_ > 0 && levels_.size() == streamed_ + 1);
  emit(Piece::Type::run, stop.close_begin).is_last = true;
  levels_.pop_back();
  --streamed_;
  scanned_ = streamed_ == 0 ? with_line_end(stop.close_end) : stop.close_end;
  levels_.back().boundary = scanned_;
  emit(Piece::Type::close, scanned_);
}

// In line-oriented input the levels may have piled up over many lines that were cut off. The reader can tell those
// apart.
void Cutter::cut_at_too_deep(std::uint64_t bracket, std::uint64_t end) {
  if (!prototype_.is_line_oriented || streamed_ > 0) return abandon_record(end, kTooDeep);
  const std::size_t line_start = window_.rfind('\n', bracket - window_start_) + 1;
  if (line_start == 0) return abandon_record(window_start_ + std::min(window_.find('\n'), window_.size()), kTooDeep);
  emit(Piece::Type::run, window_start_ + line_start);
  restart_scan();
}

// With no end to the comment in its piece, the reader reports just that line.
void Cutter::cut_after_stray_comment() {
  if (streamed_ > 0) return abandon_record(scanned_, "the comment has no end");
  emit(Piece::Type::run, scanned_ + 1);
  restart_scan();
}

void Cutter::emit_whole_children() {
  const std::uint64_t boundary = levels_[streamed_].boundary;
  if (boundary <= window_start_) return;
  const bool is_line_open = window_.find_first_not_of(" \t\r", boundary - window_start_) == std::string_view::npos &&
                            *pointer(boundary - 1) != '\n';
  if (streamed_ == 0 && sizes_.awaits_line_end && is_line_open && !is_done_) return;
  emit(Piece::Type::run, streamed_ == 0 ? with_line_end(boundary) : boundary);
  scanned_ = std::max(scanned_, window_start_);
}

void Cutter::open_large_values(std::uint64_t end) {
  while (levels_.size() > streamed_ + 1 && end - window_start_ > sizes_.whole_value) {
    ++streamed_;
    const Level level = levels_[streamed_];
    if (level.header > window_start_) emit(Piece::Type::run, level.header);
    emit(Piece::Type::open, level.content);
    if (level.boundary > window_start_ + 2 * sizes_.piece) divide_whole_children(level.boundary);
    emit_whole_children();
  }
}

// Only the last boundary is known, so it takes a second scan to make pieces of the usual size up to there.
void Cutter::divide_whole_children(std::uint64_t end) {
  const std::vector<Level> inner(levels_.begin() + static_cast<std::ptrdiff_t>(streamed_), levels_.end());
  const std::uint64_t scanned = scanned_;
  const Context context = context_;
  levels_.resize(streamed_ + 1);
  scanned_ = window_start_;
  levels_.back().boundary = window_start_;
  context_ = {};
  for (std::uint64_t until = window_start_ + sizes_.piece; until < end; until += sizes_.piece) {
    scan(until);
    emit_whole_children();
  }
  levels_.resize(streamed_);
  levels_.insert(levels_.end(), inner.begin(), inner.end());
  scanned_ = scanned;
  context_ = context;
}

void Cutter::finish() {
  if (streamed_ > 0) return abandon_record(window_end(), "the input ends inside a value: it is cut off");
  if (!window_.empty() || window_start_ == prototype_.offset) emit(Piece::Type::run, window_end()).is_last = true;
}

}  // namespace barq::engine
