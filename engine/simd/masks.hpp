// Masks, which have one bit for each of 64 bytes.
//
// The functions are static, since each including file is compiled for its own instruction set.
#pragma once

#include <cstddef>
#include <cstdint>

namespace barq::engine {

using Mask = std::uint64_t;

static inline unsigned lowest(Mask mask) { return static_cast<unsigned>(__builtin_ctzll(mask)); }
static inline unsigned bits_in(Mask mask) { return static_cast<unsigned>(__builtin_popcountll(mask)); }

// All bits, if the mask has none.
static inline Mask before_lowest(Mask mask) { return ~mask & (mask - 1); }
static inline Mask first_bits(std::size_t count) { return count < 64 ? (Mask{1} << count) - 1 : ~Mask{0}; }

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

}  // namespace barq::engine
