#include "engine/simd/generic.hpp"

namespace barq::engine {
namespace {

// Eight bytes at a time in ordinary registers.
class Block {
 public:
  explicit Block(const char* bytes) : bytes_(bytes) {}

  std::uint64_t equal(char byte) const {
    return zero_bytes(kOnes * static_cast<unsigned char>(byte), ~std::uint64_t{0});
  }
  std::uint64_t controls() const { return zero_bytes(0, kOnes * 0xE0); }

  std::uint64_t equal_words(std::uint32_t wanted) const {
    std::uint64_t mask = 0;
    for (std::size_t at = 0; at < 16; ++at) mask |= std::uint64_t{load<std::uint32_t>(at) == wanted} << at;
    return mask;
  }

 private:
  static constexpr std::uint64_t kOnes = 0x0101010101010101;

  template <class Word>
  Word load(std::size_t index) const {
    Word word = 0;
    __builtin_memcpy(&word, bytes_ + index * sizeof word, sizeof word);
    return word;
  }

  std::uint64_t zero_bytes(std::uint64_t flip, std::uint64_t keep) const {
    constexpr std::uint64_t kLow = kOnes * 0x7F;
    std::uint64_t mask = 0;
    for (std::size_t at = 0; at < 8; ++at) {
      const std::uint64_t word = (load<std::uint64_t>(at) ^ flip) & keep;
      const std::uint64_t high_bits = ~(((word & kLow) + kLow) | word | kLow);
      mask |= (((high_bits >> 7) * 0x0102040810204080) >> 56) << (8 * at);
    }
    return mask;
  }

  const char* bytes_;
};

}  // namespace

const Kernels kPortableKernels = GenericKernels<Block>::named("portable");

}  // namespace barq::engine
