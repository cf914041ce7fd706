// The kernels, written once over a 64-byte block. Each including file is compiled for its own instruction set, so
// nothing here may use an inline function that other files share: the linker could pick the wrong copy.
#pragma once

#include "engine/simd/kernels.hpp"

namespace barq::engine {

// For a vector shuffle, which looks each byte up by its low four bits: it gives the byte itself only for these.
template <char... kBytes>
struct NibbleTable {
  consteval NibbleTable() {
    for (char& entry : entries) entry = '\xFF';
    ((entries[kBytes & 15] = kBytes), ...);
  }

  static_assert(((1U << (kBytes & 15)) + ...) == ((1U << (kBytes & 15)) | ...), "their low bits must differ");
  char entries[16] = {};
};

// What a block can do with `equal` and plain integers, unless its instruction set has a better way.
template <class Block>
struct PlainBlock {
  template <char... kBytes>
  std::uint64_t one_of() const {
    return (static_cast<const Block*>(this)->equal(kBytes) | ...);
  }

  // Each bit becomes the parity of the bits up to it.
  static std::uint64_t running_parity(std::uint64_t bits) {
    for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
    return bits;
  }
};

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

  // The backslashes that start an escape: in each run of them, the first, the third and so on.
  static std::uint64_t escapes_among(std::uint64_t backslashes) {
    constexpr std::uint64_t kEven = 0x5555555555555555;
    // Adding its first bit to a run clears the run.
    const std::uint64_t in_even_run = backslashes & ~(backslashes + (backslashes & ~(backslashes << 1) & kEven));
    return backslashes & (in_even_run ^ ~kEven);
  }

  static bool is_rare_escape(const char* at) {
    if (at[1] != 'u') return at[1] == 'r' || at[1] == 'b';
    bool is_hex = true;
    for (int digit = 2; digit < 6; ++digit) {
      const auto c = static_cast<unsigned>(at[digit]);
      is_hex &= (c - '0' < 10) | ((c | 0x20) - 'a' < 6);
    }
    return is_hex;
  }

  static void mark_json_tokens(const char* text, std::size_t blocks, JsonCarry& carry, std::uint64_t* masks) {
    auto [in_string, is_escaped, in_word] = carry;
    for (const char* const end = text + 64 * blocks; text < end; text += 64) {
      const Block block(text);
      const std::uint64_t escapes = escapes_among(block.equal('\\') & ~is_escaped);
      const std::uint64_t quotes = block.equal('"') & ~(escapes << 1 | is_escaped);
      // With its opening quote, and without the closing one.
      const std::uint64_t strings = Block::running_parity(quotes) ^ in_string;
      const std::uint64_t signs = block.template one_of<'{', '}', ',', ':'>() | block.template one_of<'[', ']'>();
      const std::uint64_t words = ~(signs | block.template one_of<' ', '\t', '\r', '\n'>() | quotes | strings);
      std::uint64_t tokens = (signs & ~strings) | ((quotes | block.controls()) & strings);
      tokens |= words & ~(words << 1 | in_word);
      const std::uint64_t before_usual = Block(text + 1).template one_of<'"', '\\', '/', 'n', 't', 'f'>();
      for (std::uint64_t rest = escapes & strings & ~before_usual; rest != 0; rest &= rest - 1) {
        if (!is_rare_escape(text + lowest(rest))) tokens |= std::uint64_t{1} << lowest(rest);
      }
      *masks++ = tokens;
      in_string = 0 - (strings >> 63);
      is_escaped = escapes >> 63;
      in_word = words >> 63;
    }
    carry = {in_string, is_escaped, in_word};
  }

  static constexpr Kernels named(const char* name) {
    return {name,        find_text<false>, find_text<true>,   find_text_or_pair,
            find_symbol, count_byte,       count_line_breaks, find_control,
            mark_angles, mark_nesting,     mark_json_tokens};
  }
};

}  // namespace barq::engine
