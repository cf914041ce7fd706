// Checks strict JSON several times faster than the reader can, by looking only at its tokens.
//
// A vector pass marks the tokens of each 64 bytes, and so passes over strings and white space without a branch. A small
// automaton then takes the first byte of each token, and has the open containers as the bits of one word. It only ever
// says "this is sound, and ends here". All else, be it an error, a comment or great depth, is left to the reader, which
// is therefore the one source of errors.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/simd/kernels.hpp"

namespace barq::front {

class JsonChecker {
 public:
  // It declines what is nested deeper than this.
  static constexpr std::size_t kMostDepth = 61;

  explicit JsonChecker(const engine::Kernels& kernels = engine::kernels()) : kernels_(kernels) {}

  // Must be called for each new text, even at the same address.
  void start();

  // `at` is on an opening bracket in padded text. Gives the position after its container, or null if it declines.
  // Marks are kept from call to call. UTF-8 is not checked.
  const char* skip_container(const char* at, const char* end);

 private:
  static constexpr std::size_t kMostBlocks = 64;

  const char* follow_tokens(const char* at, const char* end);
  void mark(const char* from, const char* end, std::size_t most_blocks);

  const engine::Kernels& kernels_;
  const char* marked_from_ = nullptr;
  std::size_t blocks_ = 0;
  engine::JsonCarry carry_;
  std::uint64_t masks_[kMostBlocks] = {};
  int credit_ = 0;  // Falls as it declines, since the text is then read twice.
};

}  // namespace barq::front
