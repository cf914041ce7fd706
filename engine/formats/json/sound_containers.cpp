#include "engine/formats/json/sound_containers.hpp"

#include <algorithm>

namespace barq::engine {

void SoundContainers::check_from(const char* at, const char* end) {
  constexpr std::size_t kMostBrackets = std::size_t{1} << 18;
  constexpr int kCostOfDeclining = 4;
  if (credit_ <= 0) return;
  const auto size = static_cast<std::size_t>(end - at);
  if (const std::size_t room = std::min(size, kMostBrackets) + kBracketSlack; room > table_.room) {
    const std::size_t grown = std::max(room, 2 * table_.room);
    entries_ = std::make_unique_for_overwrite<std::uint32_t[]>(2 * grown);
    table_ = {entries_.get(), entries_.get() + grown, grown, quotes_.get()};
  }
  if (const std::size_t words = size / 64 + kQuoteSlack; words > quote_words_) {
    const std::size_t grown = std::max(words, 2 * quote_words_);
    quotes_ = std::make_unique_for_overwrite<std::uint64_t[]>(grown);
    quote_words_ = grown;
    table_.quotes = quotes_.get();
  }
  base_ = at;
  next_ = 0;
  count_ = kernels().wide->pair_json_brackets(at, size, table_);
  note_shortcut(Shortcut::masks_declined, count_ == 0);
  if (count_ == 0) credit_ -= kCostOfDeclining;
}

}  // namespace barq::engine
