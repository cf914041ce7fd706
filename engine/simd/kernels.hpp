// The bulk scans, in one version for each instruction set, chosen once at run time.
#pragma once

#include <cstddef>
#include <cstdint>

namespace barq::engine {

// One bit for each byte of a 64-byte block.
struct NestingMasks {
  std::uint64_t quotes;
  std::uint64_t backslashes;
  std::uint64_t brackets;
  std::uint64_t commas;
  std::uint64_t slashes;
  std::uint64_t newlines;
};

constexpr std::size_t kMostCheckedDepth = 61;

// All input must be padded. A search that finds nothing returns `size`.
struct Kernels {
  const char* name;
  std::size_t (*find_text)(const char* text, std::size_t size, const char* needle, std::size_t needle_size);
  // It ignores the bit that tells the case of a letter, in all bytes.
  std::size_t (*find_text_in_any_case)(const char* text, std::size_t size, const char* needle, std::size_t needle_size);
  // The first of either the needle or the two bytes of `pair`, in one pass. Both start with the same byte, and the
  // needle has 2 to 64.
  std::size_t (*find_text_or_pair)(const char* text, std::size_t size, const char* needle, std::size_t needle_size,
                                   const char* pair);
  std::size_t (*find_symbol)(const std::uint32_t* symbols, std::size_t size, std::uint32_t symbol);
  std::size_t (*count_byte)(const char* text, std::size_t size, char byte);
  // Counts each CR, and each LF that does not follow one. `follows_cr` is about the byte before the text.
  std::size_t (*count_line_breaks)(const char* text, std::size_t size, bool follows_cr);
  // The first control character other than tab, CR and LF, or the first 0xEF, which may start U+FFFE or U+FFFF.
  std::size_t (*find_control)(const char* text, std::size_t size);
  void (*mark_angles)(const char* text, std::size_t blocks, std::uint64_t* masks);
  void (*mark_nesting)(const char* text, std::size_t blocks, NestingMasks* masks);
  // `text` starts with an opening bracket. Gives the position after its container, or null unless that is surely strict
  // JSON, apart from its UTF-8, and no deeper than kMostCheckedDepth. It is unset where the reader is faster.
  const char* (*skip_json_container)(const char* text, const char* end);
};

extern const Kernels kPortableKernels;
#if defined(__x86_64__)
extern const Kernels kSse2Kernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
#endif

// The versions that this processor can run, slowest first, ended by a null.
const Kernels* const* supported_kernels();

// The fastest of them, or the one that the environment variable BARQ_SIMD names.
const Kernels& kernels();

}  // namespace barq::engine
