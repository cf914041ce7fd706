// The JSON containers ahead of a reader that the check by masks has found sound, and where they and their strings end.
#pragma once

#include <bit>
#include <cstring>
#include <limits>
#include <memory>

#include "engine/base/shortcuts.hpp"
#include "engine/simd/kernels.hpp"

namespace barq::engine {

class SoundContainers {
 public:
  // Forgets the last text.
  void start(bool may_check) {
    count_ = next_ = 0;
    credit_ = may_check && kernels().wide != nullptr ? 16 : 0;
  }
  void stop_checking() { credit_ = std::numeric_limits<std::int64_t>::min(); }

  // `at` is on an outermost opening bracket. Checks from there on, unless that has been done.
  void look_ahead(const char* at, const char* end) {
    if (!is_listed(at)) check_from(at, end);
  }

  // `at` is on an opening bracket. Gives the position after its container, or null if that is not known to be sound.
  const char* end_of(const char* at, const char* end) {
    if (!is_listed(at)) return nullptr;
    while (next_ > 0 && position(next_ - 1) >= at) --next_;
    while (position(next_) < at) ++next_;
    // A quote in a comment makes the check take the wrong stretches for strings.
    if (position(next_) != at) return nullptr;
    const char* const closer = position(table_.partners[next_]);
    return closer < end ? closer + 1 : nullptr;
  }

  // Does what `end_of` does, for a reader that goes on from that position.
  const char* skip(const char* at, const char* end) {
    const char* const past = end_of(at, end);
    if (past == nullptr) return nullptr;
    note_shortcut(Shortcut::checked_by_masks);
    ++credit_;
    next_ = table_.partners[next_] + std::size_t{1};
    return past;
  }

  // `first` is just after the opening quote of a string in a sound container.
  const char* closing_quote(const char* first) const {
    const auto* const bits = reinterpret_cast<const char*>(table_.quotes);
    // Eight bytes hold at least 56 bits from any offset on, so few strings need a second look.
    for (auto offset = static_cast<std::size_t>(first - base_);; offset += 56) {
      std::uint64_t ahead = 0;
      std::memcpy(&ahead, bits + offset / 8, sizeof ahead);
      if ((ahead >>= offset % 8) != 0) return base_ + offset + std::countr_zero(ahead);
    }
  }

 private:
  const char* position(std::size_t bracket) const { return base_ + table_.offsets[bracket]; }
  bool is_listed(const char* at) const { return count_ > 0 && at >= base_ && at <= position(count_ - 1); }
  void check_from(const char* at, const char* end);

  std::unique_ptr<std::uint32_t[]> entries_;
  std::unique_ptr<std::uint64_t[]> quotes_;
  std::size_t quote_words_ = 0;
  BracketTable table_ = {};
  const char* base_ = nullptr;
  std::size_t count_ = 0;
  std::size_t next_ = 0;
  std::int64_t credit_ = 0;  // The credit falls as the check declines, since the text is then read twice.
};

}  // namespace barq::engine
