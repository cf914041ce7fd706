// Sixteen bytes tested at once, inline, for tokens too short to pay for a call through the kernel table.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace barq::text {

// Comparisons on this type compile to the baseline vector instructions of any target, or to plain code.
using Sixteen = unsigned char __attribute__((vector_size(16)));

// The first byte in [at, end) that `stops` marks, or `end`. The text must be padded.
template <class Stops>
inline const char* find_first(const char* at, const char* end, Stops stops) {
  for (; at < end; at += 16) {
    Sixteen bytes;
    std::memcpy(&bytes, at, 16);
    const auto marks = stops(bytes);
#if defined(__SSE2__)
    const auto mask = static_cast<unsigned>(_mm_movemask_epi8(reinterpret_cast<__m128i>(marks)));
    if (mask == 0) continue;
    at += std::countr_zero(mask);
#else
    std::uint64_t halves[2];
    std::memcpy(halves, &marks, 16);
    if ((halves[0] | halves[1]) == 0) continue;
    at += halves[0] != 0 ? std::countr_zero(halves[0]) / 8 : 8 + std::countr_zero(halves[1]) / 8;
#endif
    break;
  }
  return at < end ? at : end;
}

inline const char* skip_white_space(const char* at, const char* end) {
  return find_first(at, end, [](Sixteen c) { return ~((c == ' ') | (c == '\n') | (c == '\t') | (c == '\r')); });
}

}  // namespace barq::text
