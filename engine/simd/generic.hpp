// The kernels, written once over a 64-byte block. Each including file is compiled for its own instruction set, so
// nothing here may use an inline function that other files share: the linker could pick the wrong copy.
#pragma once

#include "engine/simd/kernels.hpp"
#include "engine/simd/masks.hpp"

namespace barq::engine {

template <class Block>
struct GenericKernels {
  static std::size_t clamp(std::size_t found, std::size_t size) { return found < size ? found : size; }

  // A byte that must stand so far on from the start of a text.
  struct Probe {
    std::size_t offset;
    char byte;
  };

  // Turning a vector into a mask costs more than any other step, so it is done once where the block allows.
  template <bool kIgnoresCase, class... Probes>
  static Mask starts_with(const char* text, Probes... probes) {
    if constexpr (requires { Block(text) ^ 'a'; }) {
      const Block differences = ((Block(text + probes.offset) ^ probes.byte) | ...);
      return kIgnoresCase ? differences.equal_in_any_case(0x20) : differences.equal(0);
    } else {
      const auto passes = [&](Probe probe) {
        const Block block(text + probe.offset);
        return block.equal(probe.byte) | (kIgnoresCase ? block.equal(static_cast<char>(probe.byte ^ 0x20)) : 0);
      };
      return (passes(probes) & ...);
    }
  }

  // The first of the `starts` that is a candidate and is confirmed, or else `starts`. The inner loop has no call, so
  // its vectors stay in their registers.
  template <class FindCandidates, class Confirm>
  static std::size_t find_start(std::size_t starts, const FindCandidates& candidates_at, const Confirm& confirm) {
    for (std::size_t at = 0;; at += 64) {
      Mask candidates = 0;
      while (at < starts && (candidates = candidates_at(at)) == 0) at += 64;
      if (at >= starts) return starts;
      for (candidates &= first_bits(starts - at); candidates != 0; candidates &= candidates - 1) {
        if (confirm(at + lowest(candidates))) return at + lowest(candidates);
      }
    }
  }

  template <bool kIgnoresCase>
  static bool is_same(const char* left, const char* right, std::size_t size) {
    if (!kIgnoresCase && size > 32) return __builtin_memcmp(left, right, size) == 0;
    while (size > 0 && ((left[size - 1] ^ right[size - 1]) & (kIgnoresCase ? ~0x20 : ~0)) == 0) --size;
    return size == 0;
  }

  // Tests up to three bytes of the needle in every position at once, then the whole needle where they agree.
  template <bool kIgnoresCase>
  static std::size_t find_text(const char* text, std::size_t size, const char* needle, std::size_t needle_size) {
    if (needle_size > size) return size;
    const std::size_t starts = size - needle_size + 1;
    const auto find_by = [&](auto... probes) {
      return find_start(
          starts, [=](std::size_t at) { return starts_with<kIgnoresCase>(text + at, probes...); },
          [=](std::size_t start) { return is_same<kIgnoresCase>(text + start, needle, needle_size); });
    };
    const auto probe = [&](std::size_t offset) { return Probe{offset, needle[offset]}; };
    const std::size_t last = needle_size - 1;
    const std::size_t first = needle_size > 3 ? 1 : 0;
    const std::size_t found = needle_size <= 2 ? find_by(probe(0), probe(last))
                                               : find_by(probe(first), probe((first + last) / 2), probe(last));
    return found == starts ? size : found;
  }

  static std::size_t find_text_or_pair(const char* text, std::size_t size, const char* needle, std::size_t needle_size,
                                       const char* pair) {
    if (size < 2) return size;
    const Probe first{0, pair[0]};
    const Probe of_pair{1, pair[1]};
    const Probe of_needle{needle_size - 1, needle[needle_size - 1]};
    const std::size_t found = find_start(
        size - 1,
        [=](std::size_t at) {
          return starts_with<false>(text + at, first, of_pair) | starts_with<false>(text + at, first, of_needle);
        },
        [=](std::size_t start) {
          return text[start + 1] == pair[1] ||
                 (start + needle_size <= size && is_same<false>(text + start, needle, needle_size));
        });
    return found == size - 1 ? size : found;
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
      count += bits_in(Block(text + at).equal(byte));
    }
    const std::uint64_t rest = Block(text + at).equal(byte) & first_bits(size - at);
    return count + bits_in(rest);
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
    for (; at + 64 <= size; at += 64) count += bits_in(breaks_in(text + at));
    const std::uint64_t rest = breaks_in(text + at) & first_bits(size - at);
    return count + bits_in(rest);
  }

  static std::size_t find_control(const char* text, std::size_t size) {
    for (std::size_t at = 0; at < size; at += 64) {
      const Block block(text + at);
      Mask spaces = 0;
      if constexpr (requires { block.template one_of<'\t'>(); }) {
        spaces = block.template one_of<'\t', '\n', '\r'>();
      } else {
        spaces = block.equal('\t') | block.equal('\n') | block.equal('\r');
      }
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

  static constexpr Kernels named(const char* name, const WideKernels* wide = nullptr) {
    return {name,       find_text<false>,  find_text<true>, find_text_or_pair, find_symbol,
            count_byte, count_line_breaks, find_control,    mark_angles,       mark_nesting,
            wide};
  }
};

}  // namespace barq::engine
