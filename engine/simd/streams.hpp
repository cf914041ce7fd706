// Bit streams: the masks of a whole text, read as one long number. After "Parabix" (Cameron and others).
//
// The main trick is addition. A carry runs through a stretch of ones and stops at the first zero, so one addition moves
// a whole set of positions on to the next byte of some kind.
//
// A kernel takes a batch of blocks in three loops: it compares the bytes of each block, which gives masks; works on
// those a vector at a time, with a *lane* for each block; and uses the results, block by block again. Each operation
// here is an object, which hands its carry on from one vector to the next.
#pragma once

#include "engine/simd/masks.hpp"

namespace barq::engine {

template <class Block>
struct Streams {
  using Lanes = typename Block::Lanes;

  static constexpr std::size_t kLanes = sizeof(Lanes) / sizeof(Mask);
  static constexpr std::size_t kBatch = 16;

  // The number of blocks in the next batch, counting a last block that is not whole.
  static std::size_t blocks_in(std::size_t bytes) { return bytes < 64 * kBatch ? (bytes + 63) / 64 : kBatch; }

  class Batch {
   public:
    Mask& operator[](std::size_t block) { return masks_[block]; }

    Lanes from(std::size_t block) const {
      Lanes lanes;
      __builtin_memcpy(&lanes, masks_ + block, sizeof lanes);
      return lanes;
    }
    void set(std::size_t block, Lanes lanes) { __builtin_memcpy(masks_ + block, &lanes, sizeof lanes); }

   private:
    alignas(64) Mask masks_[kBatch] = {};
  };

  // Moves each position one byte on.
  class Shift {
   public:
    explicit Shift(bool carry = false) { last_[kLanes - 1] = static_cast<Mask>(carry) << 63; }

    Lanes operator()(Lanes bits) {
      const Lanes before = Block::lanes_before(bits, last_);
      last_ = bits;
      return bits << 1 | before >> 63;
    }

   private:
    Lanes last_ = {};
  };

  // The bytes from each of `starts` through the next of `stops`. No start may lie in the span of another.
  class SpansFrom {
   public:
    Lanes operator()(Lanes starts, Lanes stops) {
      const Lanes sum = ~stops + starts;
      // The carries between the lanes are those of a small addition, with a bit for each lane.
      const unsigned overflowing = Block::top_bits((~stops & starts) | ((~stops | starts) & ~sum));
      const unsigned full = Block::full_lanes(sum);
      const unsigned carries = ((overflowing << 1 | carry_) + full) ^ full;
      carry_ = carries >> kLanes;
      return (sum - Block::ones_in_lanes(carries)) ^ ~stops;
    }

   private:
    unsigned carry_ = 0;
  };

  // The bytes after each of `from` through the next of `stops`, which include `from`.
  class SpansAfter {
   public:
    explicit SpansAfter(bool starts_in_one = false) : shift_(starts_in_one) {}
    Lanes operator()(Lanes from, Lanes stops) { return spans_(shift_(from), stops); }

   private:
    Shift shift_;
    SpansFrom spans_;
  };

  // For each position in `from`, the next one of `stops` after it.
  class NextAfter {
   public:
    Lanes operator()(Lanes from, Lanes stops) { return spans_(from, stops) & stops; }

   private:
    SpansAfter spans_;
  };

  // The bytes that a backslash escapes. In a run of backslashes the first, the third and so on do that.
  class Escaped {
   public:
    Lanes operator()(Lanes backslashes) {
      constexpr Mask kEven = 0x5555555555555555;
      const Lanes in_even_run = runs_(backslashes & ~after_backslash_(backslashes) & kEven, ~backslashes);
      return after_escape_(backslashes & (in_even_run ^ ~kEven));
    }

   private:
    Shift after_backslash_;
    Shift after_escape_;
    SpansFrom runs_;
  };

  // From each opening quote up to, and without, its closing one: each bit becomes the parity of those up to it.
  class Quoted {
   public:
    explicit Quoted(bool starts_in_quotes = false) : carry_(starts_in_quotes ? 1 : 0) {}

    Lanes operator()(Lanes quotes) {
      for (int shift = 1; shift < 64; shift *= 2) quotes ^= quotes << shift;
      unsigned flipped = Block::top_bits(quotes) << 1 | carry_;
      for (unsigned shift = 1; shift <= kLanes; shift *= 2) flipped ^= flipped << shift;
      carry_ = flipped >> kLanes & 1;
      return quotes ^ Block::ones_in_lanes(flipped);
    }

   private:
    unsigned carry_;
  };
};

}  // namespace barq::engine
