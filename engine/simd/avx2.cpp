#include <immintrin.h>

#include "engine/simd/generic.hpp"
#include "engine/simd/json_check.hpp"

namespace barq::engine {
namespace {

class Block {
 public:
  explicit Block(const char* bytes)
      : low_(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes))),
        high_(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes + 32))) {}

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

  std::uint64_t digits() const { return one_of<'0', '1', '2', '3', '4', '5', '6', '7', '8', '9'>(); }

  // Each bit becomes the parity of the bits up to it.
  static std::uint64_t running_parity(std::uint64_t bits) {
    const __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<long long>(bits)), _mm_set1_epi8(-1), 0);
    return static_cast<std::uint64_t>(_mm_cvtsi128_si64(product));
  }

 private:
  static std::uint64_t same_bytes(__m256i left, __m256i right) {
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(left, right)));
  }

  static std::uint64_t same_words(__m256i left, __m256i right) {
    return static_cast<std::uint32_t>(_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(left, right))));
  }

  __m256i low_;
  __m256i high_;
};

}  // namespace

const Kernels kAvx2Kernels = GenericKernels<Block>::named("avx2", JsonCheck<Block>::skip_container);

}  // namespace barq::engine
