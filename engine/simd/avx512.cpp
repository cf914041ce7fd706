#include <immintrin.h>

#include "engine/simd/generic.hpp"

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

 private:
  __m512i bytes_;
};

}  // namespace

const Kernels kAvx512Kernels = GenericKernels<Block>::named("avx512");

}  // namespace barq::engine
