// The exact sum of decimal numbers.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace barq::engine {

class DecimalSum {
 public:
  // How far from the point a number's digits may lie, on either side.
  static constexpr std::int64_t kMostDigits = 1000;

  // The number is spelt as `text::is_decimal` takes it. Returns false, and adds nothing, if it is past the limit.
  bool add(std::string_view number) { return add(number, kMostDigits); }
  // The same for the `text` of another sum, which may have grown a little past it.
  void add_sum(std::string_view sum) { add(sum, 2 * kMostDigits); }

  // As JSON, without an exponent or a needless zero.
  std::string text() const;
  // The same for the sum over a count that is not 0. It is rounded after 17 significant digits, or at the point.
  std::string quotient(std::uint64_t count) const;

 private:
  // The digits are followed by `exponent` zeros, or have that many places after the point if it is negative.
  struct Digits {
    bool is_negative = false;
    std::string digits;
    std::int64_t exponent = 0;
  };

  bool add(std::string_view number, std::int64_t most_digits);
  Digits digits() const;
  static std::string written(Digits number);

  // Each stands for nine digits, the lowest first. Carries wait until the sum is read, so they may be any size or sign.
  std::vector<std::int64_t> limbs_;
  std::int64_t lowest_limb_ = 0;  // The first counts in 10^(9 * this).
};

}  // namespace barq::engine
