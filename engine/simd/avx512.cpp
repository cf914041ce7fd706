#include <immintrin.h>

#include "engine/simd/generic.hpp"
#include "engine/simd/json_check.hpp"

namespace barq::engine {
namespace {

class Block {
 public:
  explicit Block(const char* bytes) : bytes_(_mm512_loadu_si512(bytes)) {}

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

  std::uint64_t digits() const { return one_of<'0', '1', '2', '3', '4', '5', '6', '7', '8', '9'>(); }

  // Each bit becomes the parity of the bits up to it.
  static std::uint64_t running_parity(std::uint64_t bits) {
    const __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<long long>(bits)), _mm_set1_epi8(-1), 0);
    return static_cast<std::uint64_t>(_mm_cvtsi128_si64(product));
  }

 private:
  __m512i bytes_;
};

}  // namespace

const Kernels kAvx512Kernels = GenericKernels<Block>::named("avx512", JsonCheck<Block>::skip_container);

}  // namespace barq::engine
