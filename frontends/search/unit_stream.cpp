#include "frontends/search/unit_stream.hpp"

#include <algorithm>

#include "engine/shortcuts.hpp"

namespace barq::front {

void UnitStream::start(Reader& reader, std::string_view piece_text, const LiteralFilter* filter, bool may_skip) {
  reader_ = &reader;
  unit_ = {};
  text_size_ = piece_text.size();
  filters_ = filter != nullptr;
  skips_ = filters_ && may_skip && !reader.may_add_labels();
  if (!filters_) return;
  literals_.start(*filter, piece_text);
  earliest_end_ = literals_.earliest_end(0);
}

bool UnitStream::next(engine::Tree& tree) {
  constexpr unsigned kSampleInterval = 8;
  constexpr int kLongestMemory = 16;
  if (skips_) {
    if (earliest_end_ < unit_.end) earliest_end_ = literals_.earliest_end(unit_.end);
    note_shortcut(engine::Shortcut::text_skipped, earliest_end_ > unit_.end);
    if (earliest_end_ == text_size_) return false;
    reader_->skip_towards(earliest_end_);
  }
  // Reading twice is a loss if most units pass. Then they are built at once, and the filter only takes samples.
  const bool builds_at_once = !filters_ || passing_ > 0;
  if (!reader_->read(tree, builds_at_once, unit_)) return false;
  if (!filters_) return true;
  if (builds_at_once) {
    note_shortcut(engine::Shortcut::unit_built_without_filter);
    ++built_at_once_;
    if (built_at_once_ % kSampleInterval != 0) return true;
  }
  if (earliest_end_ < unit_.end) earliest_end_ = literals_.earliest_end(unit_.begin);
  const bool passes = earliest_end_ < unit_.end;
  passing_ = std::clamp(passing_ + (passes ? 1 : -1), -kLongestMemory, kLongestMemory);
  if (passes && !unit_.is_built) reader_->reread(tree, unit_);
  note_shortcut(engine::Shortcut::unit_only_checked, !unit_.is_built);
  return true;
}

}  // namespace barq::front
