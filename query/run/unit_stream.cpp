#include "query/run/unit_stream.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"

namespace barq::query {

void UnitStream::start(engine::Reader& reader, std::string_view piece_text, const LiteralFilter* filter,
                       bool may_skip) {
  reader_ = &reader;
  unit_ = {};
  text_ = piece_text;
  filter_ = filter;
  skips_ = filter != nullptr && may_skip && !reader.may_add_labels();
  if (filter == nullptr) return;
  literals_.start(*filter, piece_text);
  earliest_end_ = skips_ ? literals_.earliest_end(0, 0) : 0;
}

// A sample searches only the unit, since the search for a rare needle would run through the whole piece.
bool UnitStream::sample_passes() {
  in_sample_.start(*filter_, text_.substr(0, unit_.end));
  return in_sample_.earliest_end(unit_.begin, unit_.end) < unit_.end;
}

bool UnitStream::next(engine::Tree& tree) {
  constexpr unsigned kSampleInterval = 16;
  constexpr int kLongestMemory = 16;
  if (skips_) {
    if (earliest_end_ < unit_.end) earliest_end_ = literals_.earliest_end(unit_.end, unit_.end);
    note_shortcut(engine::Shortcut::text_skipped, earliest_end_ > unit_.end);
    if (earliest_end_ == text_.size()) return false;
    reader_->skip_towards(earliest_end_);
  }
  // Reading twice is a loss if most units pass. Then they are built at once, and the filter only takes samples.
  const bool builds_at_once = filter_ == nullptr || passing_ > 0;
  if (!reader_->read(tree, builds_at_once, unit_)) return false;
  if (filter_ == nullptr) return true;
  if (builds_at_once) {
    note_shortcut(engine::Shortcut::unit_built_without_filter);
    ++built_at_once_;
    if (built_at_once_ % kSampleInterval != 0) return true;
  } else if (earliest_end_ < unit_.end) {
    earliest_end_ = literals_.earliest_end(unit_.begin, unit_.end);
  }
  const bool passes = builds_at_once ? sample_passes() : earliest_end_ < unit_.end;
  passing_ = std::clamp(passing_ + (passes ? 1 : -1), -kLongestMemory, kLongestMemory);
  if (passes && !unit_.is_built) reader_->reread(tree, unit_);
  note_shortcut(engine::Shortcut::unit_only_checked, !unit_.is_built);
  return true;
}

}  // namespace barq::query
