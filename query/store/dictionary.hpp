// The distinct labels of a segment, sorted by kind and then by text, in compressed blocks. A label's number is its
// rank.
#pragma once

#include <array>
#include <deque>
#include <optional>

#include "engine/index/checked_bytes.hpp"
#include "engine/tree/symbol.hpp"
#include "query/store/lazy.hpp"

namespace barq::query {

// Any number of threads may use a dictionary at once. A block is expanded when it is first needed.
class Dictionary {
 public:
  struct Parts {
    std::string blocks;
    std::string directory;
  };

  // Each key is a kind's byte and then the text. They must be sorted.
  static Parts make(const std::vector<std::string_view>& keys);

  Dictionary(engine::Section blocks, engine::Section directory, std::uint32_t most_labels);

  std::uint32_t size() const { return kind_starts_.back(); }
  // The labels of one kind are a range of numbers.
  std::uint32_t first_of(engine::Kind kind) const { return kind_starts_[static_cast<std::size_t>(kind)]; }
  std::uint32_t end_of(engine::Kind kind) const { return kind_starts_[static_cast<std::size_t>(kind) + 1]; }

  engine::Kind kind(std::uint32_t label) const {
    if (label >= size()) throw engine::Damaged("a label is not in the dictionary");
    std::size_t kind = 1;
    for (std::size_t next = 2; next < kKinds; ++next) kind += label >= kind_starts_[next] ? 1U : 0U;
    return static_cast<engine::Kind>(kind);
  }

  std::string_view text(std::uint32_t label) const;
  std::optional<std::uint32_t> find(engine::Kind kind, std::string_view text) const;

 private:
  static constexpr std::size_t kKinds = static_cast<std::size_t>(engine::Kind::null) + 1;

  struct LabelBlock {
    std::uint32_t labels = 0;
    std::size_t offset = 0;
    std::size_t size = 0;
    std::size_t text_size = 0;
    std::string_view start;  // The first bytes of the block's first key.
    std::string text;
    Lazy<std::vector<std::string_view>> keys;
  };

  const std::vector<std::string_view>& keys_of(std::size_t block) const;

  engine::Section frames_;
  std::array<std::uint32_t, kKinds + 1> kind_starts_{};
  std::vector<std::uint32_t> first_labels_;
  mutable std::deque<LabelBlock> blocks_;
};

}  // namespace barq::query
