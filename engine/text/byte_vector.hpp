// Sixteen bytes tested at once, inline, for tokens too short to pay for a call through the kernel table.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace barq::text {

// Comparisons on this type compile to the baseline vector instructions of any target, or to plain code.
using ByteVector = unsigned char __attribute__((vector_size(16)));

// The first byte in [at, end) that `stops` marks, or `end`. The text must be padded.
template <class Stops>
inline const char* find_first(const char* at, const char* end, Stops stops) {
  for (; at < end; at += 16) {
    ByteVector bytes;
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

// All the bytes of a text of 1 to 16, some of them twice. It need not be padded.
inline ByteVector spread(std::string_view text) {
  const auto ends = [&]<class Word>(Word& first, Word& last) {
    std::memcpy(&first, text.data(), sizeof first);
    std::memcpy(&last, text.data() + text.size() - sizeof last, sizeof last);
  };
  using Halves = std::uint64_t __attribute__((vector_size(16)));
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  if (text.size() >= 8) {
    ends(low, high);
  } else if (std::uint32_t first = 0, last = 0; text.size() >= 4) {
    ends(first, last);
    low = high = std::uint64_t{last} << 32 | first;
  } else {
    const auto byte = [&](std::size_t at) { return std::uint64_t{static_cast<unsigned char>(text[at])}; };
    low = high = (byte(0) * 0x0101 | byte(text.size() / 2) << 16 | byte(text.size() - 1) << 24) * 0x100000001;
  }
  return reinterpret_cast<ByteVector>(Halves{low, high});
}

template <class Marks>
inline bool has_mark(Marks marks) {
  std::uint64_t halves[2];
  std::memcpy(halves, &marks, 16);
  return (halves[0] | halves[1]) != 0;
}

// The text need not be padded.
template <class Stops>
inline bool has_any(std::string_view text, Stops stops) {
  for (; text.size() > 16; text.remove_prefix(16)) {
    if (has_mark(stops(spread(text.substr(0, 16))))) return true;
  }
  return !text.empty() && has_mark(stops(spread(text)));
}

inline const char* skip_white_space(const char* at, const char* end) {
  return find_first(at, end, [](ByteVector c) { return ~((c == ' ') | (c == '\n') | (c == '\t') | (c == '\r')); });
}

}  // namespace barq::text
