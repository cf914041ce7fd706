// The kernels, written once over a 64-byte block. Each including file is compiled for its own instruction set, so
// nothing here may use an inline function that other files share: the linker could pick the wrong copy.
#pragma once

#include "engine/simd/kernels.hpp"

namespace barq::engine {

template <class Block>
struct GenericKernels {
  static std::size_t lowest(std::uint64_t mask) { return static_cast<std::size_t>(__builtin_ctzll(mask)); }
  static std::size_t clamp(std::size_t found, std::size_t size) { return found < size ? found : size; }

  template <bool kIgnoresCase>
  static std::uint64_t equal_bytes(const char* text, char byte) {
    const Block block(text);
    return kIgnoresCase ? block.equal(byte) | block.equal(static_cast<char>(byte ^ 0x20)) : block.equal(byte);
  }

  template <bool kIgnoresCase>
  static bool is_same(const char* left, const char* right, std::size_t size) {
    if (!kIgnoresCase) return __builtin_memcmp(left, right, size) == 0;
    while (size > 0 && ((left[size - 1] ^ right[size - 1]) & ~0x20) == 0) --size;
    return size == 0;
  }

  // Tests three bytes of the needle in every position at once, then the whole needle where all three agree.
  template <bool kIgnoresCase>
  static std::size_t find_text(const char* text, std::size_t size, const char* needle, std::size_t needle_size) {
    if (needle_size > size) return size;
    const std::size_t starts = size - needle_size + 1;
    const std::size_t last = needle_size - 1;
    const std::size_t first = needle_size > 3 ? 1 : 0;
    const std::size_t middle = (first + last) / 2;
    const char at_first = needle[first];
    const char at_middle = needle[middle];
    const char at_last = needle[last];
    for (std::size_t at = 0; at < starts; at += 64) {
      std::uint64_t mask = equal_bytes<kIgnoresCase>(text + at + first, at_first) &
                           equal_bytes<kIgnoresCase>(text + at + middle, at_middle) &
                           equal_bytes<kIgnoresCase>(text + at + last, at_last);
      for (; mask != 0; mask &= mask - 1) {
        const std::size_t start = at + lowest(mask);
        if (start >= starts) return size;
        if (is_same<kIgnoresCase>(text + start, needle, needle_size)) return start;
      }
    }
    return size;
  }

  // Meant for escapes, whose first byte is rare and is the same in both.
  static std::size_t find_text_or_pair(const char* text, std::size_t size, const char* needle, std::size_t needle_size,
                                       const char* pair) {
    const std::size_t last = needle_size - 1;
    for (std::size_t at = 0; at + 1 < size; at += 64) {
      const std::uint64_t firsts = Block(text + at).equal(pair[0]);
      std::uint64_t mask = firsts & (Block(text + at + 1).equal(pair[1]) | Block(text + at + last).equal(needle[last]));
      for (; mask != 0; mask &= mask - 1) {
        const std::size_t start = at + lowest(mask);
        if (start + 1 >= size) return size;
        if (text[start + 1] == pair[1]) return start;
        if (start + needle_size <= size && __builtin_memcmp(text + start, needle, needle_size) == 0) return start;
      }
    }
    return size;
  }

  static std::size_t find_symbol(const std::uint32_t* symbols, std::size_t size, std::uint32_t symbol) {
    for (std::size_t at = 0; at < size; at += 16) {
      const std::uint64_t mask = Block(reinterpret_cast<const char*>(symbols + at)).equal_words(symbol);
      if (mask != 0) return clamp(at + lowest(mask), size);
    }
    return size;
  }

  static std::size_t count_byte(const char* text, std::size_t size, char byte) {
    std::size_t count = 0;
    std::size_t at = 0;
    for (; at + 64 <= size; at += 64) {
      count += static_cast<std::size_t>(__builtin_popcountll(Block(text + at).equal(byte)));
    }
    const std::uint64_t rest = Block(text + at).equal(byte) & ((std::uint64_t{1} << (size - at)) - 1);
    return count + static_cast<std::size_t>(__builtin_popcountll(rest));
  }

  static std::size_t count_line_breaks(const char* text, std::size_t size, bool follows_cr) {
    std::size_t count = 0;
    std::uint64_t carry = follows_cr ? 1 : 0;
    const auto breaks_in = [&](const char* start) {
      const Block block(start);
      const std::uint64_t returns = block.equal('\r');
      const std::uint64_t breaks = returns | (block.equal('\n') & ~(returns << 1 | carry));
      carry = returns >> 63;
      return breaks;
    };
    std::size_t at = 0;
    for (; at + 64 <= size; at += 64) count += static_cast<std::size_t>(__builtin_popcountll(breaks_in(text + at)));
    const std::uint64_t rest = breaks_in(text + at) & ((std::uint64_t{1} << (size - at)) - 1);
    return count + static_cast<std::size_t>(__builtin_popcountll(rest));
  }

  static std::size_t find_control(const char* text, std::size_t size) {
    for (std::size_t at = 0; at < size; at += 64) {
      const Block block(text + at);
      const std::uint64_t spaces = block.equal('\t') | block.equal('\n') | block.equal('\r');
      const std::uint64_t mask = (block.controls() & ~spaces) | block.equal('\xEF');
      if (mask != 0) return clamp(at + lowest(mask), size);
    }
    return size;
  }

  static void mark_angles(const char* text, std::size_t blocks, std::uint64_t* masks) {
    for (std::size_t at = 0; at < blocks; ++at) {
      const Block block(text + at * 64);
      masks[at] = block.equal('<') | block.equal('>');
    }
  }

  static void mark_nesting(const char* text, std::size_t blocks, NestingMasks* masks) {
    for (std::size_t at = 0; at < blocks; ++at) {
      const Block block(text + at * 64);
      const std::uint64_t brackets = block.equal('{') | block.equal('}') | block.equal('[') | block.equal(']');
      masks[at] = {block.equal('"'), block.equal('\\'), brackets,
                   block.equal(','), block.equal('/'),  block.equal('\n')};
    }
  }

  static constexpr Kernels named(const char* name,
                                 decltype(Kernels::skip_json_container) skip_json_container = nullptr) {
    return {name,        find_text<false>, find_text<true>,    find_text_or_pair,
            find_symbol, count_byte,       count_line_breaks,  find_control,
            mark_angles, mark_nesting,     skip_json_container};
  }
};

}  // namespace barq::engine
