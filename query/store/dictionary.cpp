#include "query/store/dictionary.hpp"

#include <algorithm>
#include <numeric>

#include "engine/io/bytes.hpp"
#include "query/store/frames.hpp"

namespace barq::query {
namespace {

constexpr std::size_t kBlockSize = 16 << 10;
constexpr std::size_t kStartSize = 24;

}  // namespace

Dictionary::Parts Dictionary::make(const std::vector<std::string_view>& keys) {
  Parts parts;
  for (std::size_t kind = 1; kind < kKinds; ++kind) {
    const auto is_of_kind = [&](std::string_view key) { return static_cast<std::size_t>(key[0]) == kind; };
    engine::put_number(parts.directory, static_cast<std::uint64_t>(std::ranges::count_if(keys, is_of_kind)));
  }
  std::string text;
  for (std::size_t first = 0, end = 0; first < keys.size(); first = end) {
    // Names get blocks apart from values, since nearly every query needs some of them.
    for (text.clear(); end < keys.size() && text.size() < kBlockSize; ++end) {
      if (end > first && keys[end][0] != keys[end - 1][0] &&
          static_cast<engine::Kind>(keys[end][0]) == engine::Kind::string)
        break;
      engine::put_text(text, keys[end]);
    }
    const std::size_t offset = parts.blocks.size();
    append_frame(parts.blocks, text);
    for (const std::size_t number : {end - first, parts.blocks.size() - offset, text.size()})
      engine::put_number(parts.directory, number);
    engine::put_text(parts.directory, keys[first].substr(0, kStartSize));
  }
  return parts;
}

Dictionary::Dictionary(engine::Section blocks, engine::Section directory, std::uint32_t most_labels) : frames_(blocks) {
  engine::ByteReader in(directory.view());
  for (std::size_t kind = 1; kind < kKinds; ++kind) {
    kind_starts_[kind + 1] = kind_starts_[kind] + in.small_number(most_labels - kind_starts_[kind]);
  }
  std::size_t offset = 0;
  for (std::uint32_t label = 0; label < size(); label += blocks_.back().labels) {
    first_labels_.push_back(label);
    LabelBlock& block = blocks_.emplace_back();
    block.labels = in.small_number(std::min<std::uint32_t>(size() - label, kBlockSize));
    block.size = in.number(blocks.size);
    block.offset = std::exchange(offset, offset + block.size);
    block.text_size = in.number();
    block.start = in.text();
  }
}

const std::vector<std::string_view>& Dictionary::keys_of(std::size_t index) const {
  LabelBlock& block = blocks_[index];
  return block.keys.get([&](auto& keys) {
    block.text = expand_frame(frames_.view(block.offset, block.size), block.text_size);
    engine::ByteReader in(block.text);
    for (std::string_view& key : keys.emplace(block.labels)) key = in.text();
    if (keys->empty() || std::ranges::any_of(*keys, &std::string_view::empty))
      engine::throw_damaged("a label is empty");
  });
}

std::string_view Dictionary::text(std::uint32_t label) const {
  if (label >= size()) engine::throw_damaged("a label is not in the dictionary");
  const auto block =
      static_cast<std::size_t>(std::ranges::upper_bound(first_labels_, label) - first_labels_.begin()) - 1;
  return keys_of(block)[label - first_labels_[block]].substr(1);
}

std::optional<std::uint32_t> Dictionary::find(engine::Kind kind, std::string_view text) const {
  const std::string key = static_cast<char>(kind) + std::string(text);
  std::size_t low = 0;
  for (std::size_t high = blocks_.size(); low < high;) {
    const std::size_t middle = (low + high) / 2;
    const std::string_view start = blocks_[middle].start;
    const bool is_undecided = start.size() == kStartSize && key.starts_with(start);
    if ((is_undecided ? keys_of(middle)[0] : start) <= key) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (low-- == 0) return std::nullopt;
  const auto& keys = keys_of(low);
  const auto found = std::lower_bound(keys.begin(), keys.end(), key);
  if (found == keys.end() || *found != key) return std::nullopt;
  return first_labels_[low] + static_cast<std::uint32_t>(found - keys.begin());
}

}  // namespace barq::query
