#include "engine/index/checked_bytes.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "engine/base/interner.hpp"

namespace barq::engine {

std::uint64_t checksum(std::string_view bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

void require_checksum(std::string_view bytes, std::uint64_t seed, std::uint64_t expected) {
  // A fuzzer cannot forge checksums, and would never get past them.
#if defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
  constexpr bool kEnforces = false;
#else
  constexpr bool kEnforces = true;
#endif
  if (kEnforces && checksum(bytes, seed) != expected) throw Damaged("a checksum is wrong");
}

void CheckedBytes::seal(std::string& bytes) {
  const std::size_t pages = (bytes.size() + kPageSize - 1) / kPageSize;
  bytes.resize(pages * kPageSize);
  for (std::size_t page = 0; page < pages; ++page) {
    append_raw(bytes, checksum(std::string_view(bytes).substr(page * kPageSize, kPageSize), page));
  }
}

CheckedBytes::CheckedBytes(std::string_view sealed)
    : bytes_(sealed.data()), pages_(sealed.size() / (kPageSize + sizeof(std::uint64_t))), checked_(pages_) {}

void CheckedBytes::check(std::size_t offset, std::size_t size) const {
  const std::size_t total = pages_ * kPageSize;
  if (offset > total || size > total - offset) throw Damaged("a section leads outside its segment");
  for (std::size_t page = offset / kPageSize; page * kPageSize < offset + size; ++page) {
    if (checked_[page].load(std::memory_order_relaxed)) continue;
    std::uint64_t expected = 0;
    std::memcpy(&expected, bytes_ + total + page * sizeof expected, sizeof expected);
    require_checksum({bytes_ + page * kPageSize, kPageSize}, page, expected);
    checked_[page].store(true, std::memory_order_relaxed);
  }
}

}  // namespace barq::engine
