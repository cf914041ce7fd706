#include <immintrin.h>

#include "engine/simd/generic.hpp"
#include "engine/simd/json_check.hpp"
#include "engine/simd/skim.hpp"
#include "engine/simd/xml_check.hpp"

namespace barq::engine {
namespace {

// For each byte, the numbers of its set bits.
struct BitLists {
  consteval BitLists() {
    for (unsigned byte = 0; byte < 256; ++byte) {
      unsigned count = 0;
      for (unsigned char bit = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) != 0) of_byte[byte][count++] = bit;
      }
    }
  }

  unsigned char of_byte[256][8] = {};
};

constexpr BitLists kBitLists;

class Block {
 public:
  explicit Block(const char* bytes)
      : low_(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes))),
        high_(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes + 32))) {}

  Block operator^(char byte) const { return {low_ ^ _mm256_set1_epi8(byte), high_ ^ _mm256_set1_epi8(byte)}; }
  Block operator|(const Block& other) const { return {low_ | other.low_, high_ | other.high_}; }

  std::uint64_t equal(char byte) const {
    const __m256i wanted = _mm256_set1_epi8(byte);
    return same_bytes(low_, wanted) | same_bytes(high_, wanted) << 32;
  }

  std::uint64_t controls() const {
    const __m256i last = _mm256_set1_epi8(0x1F);
    const __m256i zero = _mm256_setzero_si256();
    return same_bytes(_mm256_subs_epu8(low_, last), zero) | same_bytes(_mm256_subs_epu8(high_, last), zero) << 32;
  }

  std::uint64_t equal_words(std::uint32_t word) const {
    const __m256i wanted = _mm256_set1_epi32(static_cast<int>(word));
    return same_words(low_, wanted) | same_words(high_, wanted) << 8;
  }

  template <char... kBytes>
  std::uint64_t one_of() const {
    static constexpr NibbleTable<kBytes...> kTable;
    const __m128i lane = _mm_loadu_si128(reinterpret_cast<const __m128i*>(kTable.entries));
    const __m256i table = _mm256_broadcastsi128_si256(lane);
    return same_bytes(_mm256_shuffle_epi8(table, low_), low_) | same_bytes(_mm256_shuffle_epi8(table, high_), high_)
                                                                    << 32;
  }

  template <char... kBytes>
  std::uint64_t one_of_in_any_case() const {
    return Block(lowered(low_), lowered(high_)).one_of<kBytes...>();
  }

  std::uint64_t digits() const { return one_of<'0', '1', '2', '3', '4', '5', '6', '7', '8', '9'>(); }

  std::uint64_t equal_in_any_case(char lower) const {
    const __m256i wanted = _mm256_set1_epi8(lower);
    return same_bytes(lowered(low_), wanted) | same_bytes(lowered(high_), wanted) << 32;
  }

  std::uint64_t letters() const {
    const auto in_half = [](__m256i half) {
      const __m256i past_z =
          _mm256_subs_epu8(_mm256_sub_epi8(lowered(half), _mm256_set1_epi8('a')), _mm256_set1_epi8(25));
      return same_bytes(past_z, _mm256_setzero_si256());
    };
    return in_half(low_) | in_half(high_) << 32;
  }

  // The next two functions give the end of their result, and may write past it.
  char* copy_marked(std::uint64_t marks, char* out) const {
    const __m128i lanes[] = {_mm256_castsi256_si128(low_), _mm256_extracti128_si256(low_, 1),
                             _mm256_castsi256_si128(high_), _mm256_extracti128_si256(high_, 1)};
#pragma GCC unroll 8
    for (int eighth = 0; eighth < 8; ++eighth, marks >>= 8) {
      const __m128i bytes = eighth % 2 == 0 ? lanes[eighth / 2] : _mm_srli_si128(lanes[eighth / 2], 8);
      const __m128i order = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(kBitLists.of_byte[marks & 0xFF]));
      _mm_storel_epi64(reinterpret_cast<__m128i*>(out), _mm_shuffle_epi8(bytes, order));
      out += bits_in(marks & 0xFF);
    }
    return out;
  }

  // Lists kUsualCount bits at a time without testing whether they are set, which spares a branch for each.
  template <int kUsualCount>
  static std::uint32_t* list_bits(std::uint64_t bits, std::uint32_t base, std::uint32_t* out) {
    if constexpr (kUsualCount > 8) return list_many_bits(bits, base, out);
    std::uint32_t* const end = out + bits_in(bits);
    do {
#pragma GCC unroll 16
      for (int step = 0; step < kUsualCount; ++step, bits &= bits - 1)
        *out++ = base + static_cast<std::uint32_t>(_tzcnt_u64(bits));
    } while (bits != 0);
    return end;
  }

  using Lanes = Mask __attribute__((vector_size(32)));

  // Gives each lane the value of the lane before it. The first lane gets the last one of `earlier`.
  static Lanes lanes_before(Lanes own, Lanes earlier) { return __builtin_shufflevector(earlier, own, 3, 4, 5, 6); }

  // In the functions below, an unsigned number has one bit for each lane.
  static unsigned top_bits(Lanes lanes) {
    return static_cast<unsigned>(_mm256_movemask_pd(reinterpret_cast<__m256d>(lanes)));
  }
  static unsigned full_lanes(Lanes lanes) { return top_bits(reinterpret_cast<Lanes>(lanes == ~Mask{0})); }
  static Lanes ones_in_lanes(unsigned bits) {
    const Lanes own_bit = {1, 2, 4, 8};
    return reinterpret_cast<Lanes>((own_bit & Mask{bits}) == own_bit);
  }

 private:
  Block(__m256i low, __m256i high) : low_(low), high_(high) {}

  // Lists the bits eight at a time, which costs the same however many are set.
  static std::uint32_t* list_many_bits(std::uint64_t bits, std::uint32_t base, std::uint32_t* out) {
    __m256i bases = _mm256_set1_epi32(static_cast<int>(base));
#pragma GCC unroll 8
    for (int eighth = 0; eighth < 8; ++eighth, bits >>= 8) {
      const __m128i listed = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(kBitLists.of_byte[bits & 0xFF]));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), _mm256_add_epi32(_mm256_cvtepu8_epi32(listed), bases));
      out += bits_in(bits & 0xFF);
      bases = _mm256_add_epi32(bases, _mm256_set1_epi32(8));
    }
    return out;
  }

  static __m256i lowered(__m256i bytes) { return _mm256_or_si256(bytes, _mm256_set1_epi8(0x20)); }

  static std::uint64_t same_bytes(__m256i left, __m256i right) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(left, right)));
  }

  static std::uint64_t same_words(__m256i left, __m256i right) {
    return static_cast<std::uint32_t>(_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(left, right))));
  }

  __m256i low_;
  __m256i high_;
};

constexpr WideKernels kWide = {JsonCheck<Block>::pair_brackets, XmlCheck<Block>::mark_tags, Skimmer<Block>::skim_json,
                               Skimmer<Block>::skim_xml};

}  // namespace

const Kernels kAvx2Kernels = GenericKernels<Block>::named("avx2", &kWide);

}  // namespace barq::engine
