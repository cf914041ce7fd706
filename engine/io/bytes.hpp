// Numbers as LEB128, and text behind its length.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "engine/io/file.hpp"

namespace barq::engine {

// Each row takes several numbers, and in a large batch GCC would leave a call for each.
[[gnu::always_inline]] inline void put_number(std::string& out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
  out += static_cast<char>(number);
}

inline void put_text(std::string& out, std::string_view text) {
  put_number(out, text.size());
  out += text;
}

[[noreturn]] inline void throw_damaged(std::string_view what) {
  throw ReadError("the index is damaged (" + std::string(what) + "); build it again");
}

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t number(std::uint64_t most = ~std::uint64_t{0}) {
    if (rest_.empty() || static_cast<unsigned char>(rest_[0]) > std::min<std::uint64_t>(most, 0x7F))
      return long_number(most);
    const auto value = static_cast<unsigned char>(rest_[0]);
    rest_.remove_prefix(1);
    return value;
  }

  std::uint32_t small_number(std::uint32_t most = 0x7FFFFFFF) { return static_cast<std::uint32_t>(number(most)); }

  // How many things follow, each of at least one byte.
  std::size_t count() { return number(rest_.size()); }

  std::string_view bytes(std::size_t size) {
    if (size > rest_.size()) throw_damaged("a text runs past its end");
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view text() { return bytes(number()); }
  std::string_view rest() const { return rest_; }

 private:
  [[gnu::noinline]] std::uint64_t long_number(std::uint64_t most) {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_[0]);
      rest_.remove_prefix(1);
      value |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80 && value <= most) return value;
      if (byte < 0x80) break;
    }
    throw_damaged("a number is out of range");
  }

  std::string_view rest_;
};

}  // namespace barq::engine
