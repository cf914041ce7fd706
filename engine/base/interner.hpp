#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace barq::engine {

// Numbers distinct byte strings 0, 1, 2, ... Hashing only finds the slot; the bytes decide.
class Interner {
 public:
  // The number, and whether it is new.
  std::pair<std::uint32_t, bool> insert(std::string_view bytes);
  std::uint32_t id(std::string_view bytes) { return insert(bytes).first; }

  // Valid until the next insertion.
  std::string_view operator[](std::uint32_t id) const {
    const std::size_t start = id == 0 ? 0 : ends_[id - 1];
    return {bytes_.data() + start, ends_[id] - start};
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(ends_.size()); }
  std::size_t memory() const { return bytes_.size() + ends_.size() * 24; }
  void clear();

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id_plus_one = 0;
  };

  void grow();

  std::vector<Slot> slots_;
  std::vector<std::size_t> ends_;
  std::string bytes_;
};

template <class T>
std::string_view bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

template <class T>
void assign_from_bytes(std::vector<T>& values, std::string_view bytes) {
  values.resize(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
}

template <class T>
void append_raw(std::string& out, T value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace barq::engine
