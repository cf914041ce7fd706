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

// The brackets of a JSON text, in order. Each array has `room` entries, of which the last few may hold nothing of use.
struct BracketTable {
  std::uint32_t* offsets;
  std::uint32_t* partners;  // For each opening bracket, the number of the bracket that closes it.
  std::size_t room;
  // A bit for each byte of the text, set at the quotes that start or end a string, and then kQuoteSlack spare words.
  std::uint64_t* quotes;
};

constexpr std::size_t kQuoteSlack = 10;  // The rest of the last vector, and what a search reads past it.

constexpr std::size_t kBracketSlack = 1100;
constexpr std::size_t kMarkSlack = 80;
constexpr std::size_t kMostCheckedDepth = 100;
constexpr std::size_t kMostSkimmedDepth = 1000;

struct Skim {
  std::size_t last_end = 0;  // Just past the last container after which the depth was 0. With none it is 0.
  std::size_t stop = 0;      // The block here is unusual, or closes too much, or is not whole.
};

// Shortcuts that beat the plain code only with AVX2 or more. All input must be padded.
struct WideKernels {
  // Lists the brackets of the containers that are surely strict JSON, apart from their UTF-8, up to the first outermost
  // one that is not, or is too deep, or finds no room. Gives their number.
  std::size_t (*pair_json_brackets)(const char* text, std::size_t size, const BracketTable& table);
  // Marks the parts of the plain start tags, as xml_check.hpp explains, and gives the number of marks. There must be
  // room for `size` of them, and the slack.
  std::size_t (*mark_xml_tags)(const char* text, std::size_t size, std::uint32_t* marks);
  // The two skims follow the nesting alone, from the given depth on. `skim_xml` takes each `>` for the end of a tag.
  Skim (*skim_json)(const char* text, std::size_t size, std::size_t depth, bool starts_in_string);
  Skim (*skim_xml)(const char* text, std::size_t size, std::size_t depth);
};

// All input must be padded. A search that finds nothing returns `size`.
struct Kernels {
  const char* name;
  std::size_t (*find_text)(const char* text, std::size_t size, const char* needle, std::size_t needle_size);
  // This search ignores the bit that tells the case of a letter, in all bytes.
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
  const WideKernels* wide;  // Null for the instruction sets below AVX2.
};

extern const Kernels kPortableKernels;
#if defined(__x86_64__)
extern const Kernels kSse2Kernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;
#endif

// The versions that this processor can run, slowest first, ended by a null.
const Kernels* const* supported_kernels();

// The fastest version that this processor can run, or the one that the environment variable BARQ_SIMD names.
const Kernels& kernels();

}  // namespace barq::engine
