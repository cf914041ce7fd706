#include <immintrin.h>

#include "engine/simd/generic.hpp"
#include "engine/simd/json_check.hpp"
#include "engine/simd/skim.hpp"
#include "engine/simd/xml_check.hpp"

namespace barq::engine {
namespace {

class Block {
 public:
  explicit Block(const char* bytes) : bytes_(_mm512_loadu_si512(bytes)) {}

  Block operator^(char byte) const { return Block(bytes_ ^ _mm512_set1_epi8(byte)); }
  Block operator|(const Block& other) const { return Block(bytes_ | other.bytes_); }

  std::uint64_t equal(char byte) const { return _mm512_cmpeq_epi8_mask(bytes_, _mm512_set1_epi8(byte)); }
  std::uint64_t controls() const { return _mm512_cmplt_epu8_mask(bytes_, _mm512_set1_epi8(0x20)); }
  std::uint64_t equal_words(std::uint32_t word) const {
    return _mm512_cmpeq_epi32_mask(bytes_, _mm512_set1_epi32(static_cast<int>(word)));
  }

  template <char... kBytes>
  std::uint64_t one_of() const {
    static constexpr NibbleTable<kBytes...> kTable;
    const __m128i lane = _mm_loadu_si128(reinterpret_cast<const __m128i*>(kTable.entries));
    return _mm512_cmpeq_epi8_mask(_mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xFFFF, lane), bytes_), bytes_);
  }

  template <char... kBytes>
  std::uint64_t one_of_in_any_case() const {
    return Block(lowered()).one_of<kBytes...>();
  }

  std::uint64_t digits() const { return one_of<'0', '1', '2', '3', '4', '5', '6', '7', '8', '9'>(); }

  std::uint64_t equal_in_any_case(char lower) const {
    return _mm512_cmpeq_epi8_mask(lowered(), _mm512_set1_epi8(lower));
  }
  std::uint64_t letters() const {
    return _mm512_cmplt_epu8_mask(_mm512_sub_epi8(lowered(), _mm512_set1_epi8('a')), _mm512_set1_epi8(26));
  }

  // The next two functions give the end of their result, and may write past it.
  char* copy_marked(std::uint64_t marks, char* out) const {
    _mm512_storeu_si512(out, _mm512_maskz_compress_epi8(marks, bytes_));
    return out + bits_in(marks);
  }

  template <int kUsualCount>
  static std::uint32_t* list_bits(std::uint64_t bits, std::uint32_t base, std::uint32_t* out) {
    const __m512i numbers =
        _mm512_set_epi64(0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
                         0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
    __m512i rest = _mm512_maskz_compress_epi8(bits, numbers);
    std::uint32_t* const end = out + bits_in(bits);
    for (;; rest = _mm512_maskz_alignr_epi32(0xFFFF, rest, rest, 4)) {
      const __m512i sixteen = _mm512_maskz_cvtepu8_epi32(0xFFFF, _mm512_maskz_extracti32x4_epi32(0xF, rest, 0));
      _mm512_storeu_si512(out, _mm512_add_epi32(sixteen, _mm512_set1_epi32(static_cast<int>(base))));
      if ((out += 16) >= end) [[likely]]
        return end;
    }
  }

  using Lanes = Mask __attribute__((vector_size(64)));

  // Gives each lane the value of the lane before it. The first lane gets the last one of `earlier`.
  static Lanes lanes_before(Lanes own, Lanes earlier) {
    return __builtin_shufflevector(earlier, own, 7, 8, 9, 10, 11, 12, 13, 14);
  }

  // In the functions below, an unsigned number has one bit for each lane.
  static unsigned top_bits(Lanes lanes) {
    return _mm512_cmplt_epi64_mask(reinterpret_cast<__m512i>(lanes), _mm512_setzero_si512());
  }
  static unsigned full_lanes(Lanes lanes) {
    return _mm512_cmpeq_epi64_mask(reinterpret_cast<__m512i>(lanes), _mm512_set1_epi8(-1));
  }
  static Lanes ones_in_lanes(unsigned bits) {
    return reinterpret_cast<Lanes>(_mm512_maskz_mov_epi64(static_cast<__mmask8>(bits), _mm512_set1_epi8(-1)));
  }

 private:
  explicit Block(__m512i bytes) : bytes_(bytes) {}

  __m512i lowered() const { return _mm512_or_si512(bytes_, _mm512_set1_epi8(0x20)); }

  __m512i bytes_;
};

constexpr WideKernels kWide = {JsonCheck<Block>::pair_brackets, XmlCheck<Block>::mark_tags, Skimmer<Block>::skim_json,
                               Skimmer<Block>::skim_xml};

}  // namespace

const Kernels kAvx512Kernels = GenericKernels<Block>::named("avx512", &kWide);

}  // namespace barq::engine
