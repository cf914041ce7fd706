#pragma once

#include <algorithm>
#include <memory>
#include <string_view>
#include <type_traits>
#include <vector>

#include "engine/tree/symbol.hpp"

namespace barq::engine {

// Bump storage with stable addresses. What it hands out is padded, and rewinding keeps the memory for reuse.
class Arena {
 public:
  struct Mark {
    std::size_t chunk = 0;
    std::size_t used = 0;
  };

  char* allocate(std::size_t size) {
    size = (size + 7) & ~std::size_t{7};
    if (top_.chunk >= chunks_.size() || top_.used + size > chunks_[top_.chunk].capacity) start_chunk(size);
    char* start = chunks_[top_.chunk].bytes.get() + top_.used;
    top_.used += size;
    return start;
  }

  std::string_view copy(std::string_view text) {
    char* start = allocate(text.size());
    text.copy(start, text.size());
    return {start, text.size()};
  }

  template <class T>
  const T* store(const T& value) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 8);
    return new (allocate(sizeof(T))) T(value);
  }

  Mark mark() const { return top_; }
  void rewind(Mark mark) { top_ = mark; }
  void clear() { top_ = {}; }

 private:
  struct Chunk {
    std::unique_ptr<char[]> bytes;
    std::size_t capacity = 0;
  };

  void start_chunk(std::size_t size) {
    if (top_.used > 0) top_ = {top_.chunk + 1, 0};
    if (top_.chunk == chunks_.size()) chunks_.emplace_back();
    Chunk& chunk = chunks_[top_.chunk];
    if (chunk.bytes && chunk.capacity >= size) return;
    const std::size_t capacity = std::max(size, std::size_t{256} << std::min<std::size_t>(top_.chunk, 12));
    chunk = {std::make_unique_for_overwrite<char[]>(capacity + kPadding), capacity};
  }

  std::vector<Chunk> chunks_;
  Mark top_;
};

}  // namespace barq::engine
