#include "engine/value/decimal_sum.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "engine/text/numbers.hpp"

namespace barq::engine {
namespace {

constexpr std::int64_t kLimbDigits = 9;
constexpr std::int64_t kPowersOfTen[] = {1,       10,        100,        1000,        10'000,
                                         100'000, 1'000'000, 10'000'000, 100'000'000, 1'000'000'000};
constexpr std::int64_t kLimbBase = kPowersOfTen[kLimbDigits];

std::int64_t floor_quotient(std::int64_t number, std::int64_t divisor) {
  return number / divisor - (number % divisor < 0 ? 1 : 0);
}

// Saturates far beyond any limit.
std::int64_t exponent_value(std::string_view written) {
  std::int64_t value = 0;
  for (const char c : written) {
    if (text::is_digit(c)) value = std::min(10 * value + (c - '0'), std::int64_t{1} << 40);
  }
  return written.find('-') == std::string_view::npos ? value : -value;
}

// Leaves each limb from 0 to below the base, and gives what is carried out of the last.
std::int64_t carry_through(std::vector<std::int64_t>& limbs) {
  std::int64_t carry = 0;
  for (std::int64_t& limb : limbs) {
    limb += carry;
    carry = floor_quotient(limb, kLimbBase);
    limb -= carry * kLimbBase;
  }
  return carry;
}

}  // namespace

bool DecimalSum::add(std::string_view number, std::int64_t most_digits) {
  assert(text::is_decimal(number));
  const std::int64_t sign = number[0] == '-' ? -1 : 1;
  const std::string_view mantissa = number.substr(0, number.find_first_of("eE"));
  const std::size_t first = mantissa.find_first_of("123456789");
  if (first == std::string_view::npos) return true;
  const std::size_t last = mantissa.find_last_of("123456789");
  const std::size_t point = std::min(mantissa.find('.'), mantissa.size());
  const std::int64_t exponent = exponent_value(number.substr(mantissa.size()));
  const auto power_at = [&](std::size_t at) {
    return exponent + static_cast<std::int64_t>(point) - static_cast<std::int64_t>(at) - (at < point ? 1 : 0);
  };
  if (power_at(first) >= most_digits || power_at(last) < -most_digits) return false;
  const std::int64_t lowest = floor_quotient(power_at(last), kLimbDigits);
  if (limbs_.empty()) lowest_limb_ = lowest;
  if (lowest < lowest_limb_) limbs_.insert(limbs_.begin(), static_cast<std::size_t>(lowest_limb_ - lowest), 0);
  lowest_limb_ = std::min(lowest_limb_, lowest);
  const auto place_of = [&](std::size_t at) {
    return static_cast<std::size_t>(power_at(at) - kLimbDigits * lowest_limb_);
  };
  limbs_.resize(std::max(limbs_.size(), place_of(first) / kLimbDigits + 1));
  for (std::size_t at = first; at <= last; ++at) {
    if (at != point)
      limbs_[place_of(at) / kLimbDigits] += sign * (mantissa[at] - '0') * kPowersOfTen[place_of(at) % kLimbDigits];
  }
  return true;
}

DecimalSum::Digits DecimalSum::digits() const {
  std::vector<std::int64_t> limbs = limbs_;
  limbs.resize(limbs.size() + 2);
  const bool is_negative = carry_through(limbs) < 0;
  if (is_negative) {
    for (std::int64_t& limb : limbs) limb = -limb;
    carry_through(limbs);
  }
  Digits number{is_negative, {}, kLimbDigits * lowest_limb_};
  for (auto limb = limbs.rbegin(); limb != limbs.rend(); ++limb)
    number.digits += std::to_string(kLimbBase + *limb).substr(1);
  return number;
}

std::string DecimalSum::written(Digits number) {
  std::string& digits = number.digits;
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return "0";
  for (; number.exponent < 0 && digits.back() == '0'; ++number.exponent) digits.pop_back();
  if (number.exponent >= 0) {
    digits.append(static_cast<std::size_t>(number.exponent), '0');
  } else {
    const auto places = static_cast<std::size_t>(-number.exponent);
    digits.insert(0, std::max(places + 1, digits.size()) - digits.size(), '0');
    digits.insert(digits.size() - places, 1, '.');
  }
  return number.is_negative ? "-" + digits : digits;
}

std::string DecimalSum::text() const { return written(digits()); }

std::string DecimalSum::quotient(std::uint64_t count) const {
  constexpr std::size_t kSignificant = 17;
  assert(count > 0 && count < std::uint64_t{1} << 60);
  const Digits sum = digits();
  if (sum.digits.find_first_not_of('0') == std::string::npos) return "0";
  // Long division, from the first digit of the sum on. The leading zero takes a carry from rounding.
  Digits result{sum.is_negative, "0", sum.exponent + std::ssize(sum.digits)};
  std::uint64_t rest = 0;
  std::size_t taken = 0;
  const auto divide = [&] {
    rest = 10 * rest + (taken < sum.digits.size() ? static_cast<std::uint64_t>(sum.digits[taken] - '0') : 0);
    ++taken;
    return static_cast<char>('0' + std::exchange(rest, rest % count) / count);
  };
  for (std::size_t significant = 0; significant < kSignificant || result.exponent > 0; --result.exponent) {
    result.digits += divide();
    if (significant > 0 || result.digits.back() != '0') ++significant;
  }
  if (divide() >= '5') {
    auto digit = result.digits.rbegin();
    for (; *digit == '9'; ++digit) *digit = '0';
    ++*digit;
  }
  return written(result);
}

}  // namespace barq::engine
