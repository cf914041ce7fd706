#include <emmintrin.h>

#include "engine/simd/generic.hpp"

namespace barq::engine {
namespace {

class Block {
 public:
  explicit Block(const char* bytes) : lanes_(reinterpret_cast<const __m128i*>(bytes)) {}

  std::uint64_t equal(char byte) const {
    return gather(16, [=](__m128i lane) { return _mm_movemask_epi8(_mm_cmpeq_epi8(lane, _mm_set1_epi8(byte))); });
  }

  std::uint64_t controls() const {
    return gather(16, [](__m128i lane) {
      return _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_subs_epu8(lane, _mm_set1_epi8(0x1F)), _mm_setzero_si128()));
    });
  }

  std::uint64_t equal_words(std::uint32_t word) const {
    return gather(4, [=](__m128i lane) {
      return _mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(lane, _mm_set1_epi32(static_cast<int>(word)))));
    });
  }

 private:
  template <class Test>
  std::uint64_t gather(int bits_per_lane, Test test) const {
    std::uint64_t mask = 0;
    for (int at = 0; at < 4; ++at) {
      mask |= static_cast<std::uint64_t>(test(_mm_loadu_si128(lanes_ + at))) << (at * bits_per_lane);
    }
    return mask;
  }

  const __m128i* lanes_;
};

}  // namespace

const Kernels kSse2Kernels = GenericKernels<Block>::named("sse2");

}  // namespace barq::engine
