// Arrays of small numbers in as few bits as they need.
#pragma once

#include <span>

#include "engine/index/checked_bytes.hpp"

namespace barq::engine {

// One byte for the width, then the numbers from the lowest bit up, then eight zero bytes.
std::string pack(std::span<const std::uint32_t> numbers);

class PackedArray {
 public:
  PackedArray() = default;
  explicit PackedArray(Section section) : section_(section), width_(section.load<std::uint8_t>(0)) {
    if (width_ > 32) throw Damaged("an array is too wide");
  }

  std::uint32_t operator[](std::size_t index) const {
    const std::size_t bit = index * width_;
    return static_cast<std::uint32_t>((section_.load<std::uint64_t>(1 + bit / 8) >> (bit % 8)) &
                                      ((std::uint64_t{1} << width_) - 1));
  }

 private:
  Section section_;
  std::size_t width_ = 0;
};

// For numbers of which a few are very common, as labels are: one byte each, and the rare ones apart.
class SkewedArray {
 public:
  struct Parts {
    std::string codes;   // For each 64 numbers: how many rare ones came before, in four bytes, then a byte for each.
    std::string common;  // Packed: the number for each code but the last, which marks a rare one.
    std::string rare;    // Packed.
  };

  // The numbers are below `limit`.
  static Parts make(std::span<const std::uint32_t> numbers, std::uint32_t limit);

  SkewedArray() = default;
  SkewedArray(Section codes, Section common, Section rare);

  std::uint32_t operator[](std::size_t index) const {
    const auto code = codes_.load<std::uint8_t>(index / kGroup * kGroupSize + 4 + index % kGroup);
    return code == kRare ? rare_at(index) : common_[code];
  }

 private:
  static constexpr std::size_t kGroup = 64;
  static constexpr std::size_t kGroupSize = 4 + kGroup;
  static constexpr std::uint8_t kRare = 255;

  std::uint32_t rare_at(std::size_t index) const;

  Section codes_;
  std::vector<std::uint32_t> common_;
  PackedArray rare_;
};

}  // namespace barq::engine
