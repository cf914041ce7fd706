// Stored bytes that are checked, page by page, the first time that they are touched.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace barq::engine {

struct Damaged : std::runtime_error {
  using std::runtime_error::runtime_error;
};

std::uint64_t checksum(std::string_view bytes, std::uint64_t seed = 0);
// Throws Damaged.
void require_checksum(std::string_view bytes, std::uint64_t seed, std::uint64_t expected);

// Any number of threads may read at once.
class CheckedBytes {
 public:
  static constexpr std::size_t kPageSize = 4096;

  // Fills the last page with zeros, and appends one checksum for each page.
  static void seal(std::string& bytes);

  explicit CheckedBytes(std::string_view sealed);

  // Reading throws Damaged if the range is out of bounds or a page fails its checksum.
  const char* read(std::size_t offset, std::size_t size) const {
    const std::size_t page = offset / kPageSize;
    const bool is_known =
        offset % kPageSize + size <= kPageSize && page < pages_ && checked_[page].load(std::memory_order_relaxed);
    if (!is_known) check(offset, size);
    return bytes_ + offset;
  }
  void check_all() const { check(0, pages_ * kPageSize); }

 private:
  void check(std::size_t offset, std::size_t size) const;

  const char* bytes_;
  std::size_t pages_;
  mutable std::vector<std::atomic<bool>> checked_;
};

// A range of checked bytes.
struct Section {
  const CheckedBytes* bytes = nullptr;
  std::size_t offset = 0;
  std::size_t size = 0;

  std::string_view view(std::size_t from, std::size_t count) const {
    if (from > size || count > size - from) throw Damaged("a reference leads outside its section");
    return {bytes->read(offset + from, count), count};
  }
  std::string_view view() const { return view(0, size); }

  template <class T>
  T load(std::size_t from) const {
    T value;
    std::memcpy(&value, view(from, sizeof value).data(), sizeof value);
    return value;
  }
  template <class T>
  T at(std::size_t index) const {
    return load<T>(index * sizeof(T));
  }
};

}  // namespace barq::engine
