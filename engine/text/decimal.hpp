// Exact arithmetic on numbers as they are spelt, at any size.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace barq::engine {

// Each side is a decimal, NaN, Infinity or -Infinity. NaN equals NaN and is unordered against all else.
std::partial_ordering compare_numbers(std::string_view left, std::string_view right);

// A quick test for two JSON numbers that never says no to equal ones. They differ if they agree up to two different
// digits from 1 to 9 ahead of any exponent, or if one is negative and the other starts with such a digit.
inline bool may_be_equal_numbers(std::string_view left, std::string_view right) {
  const auto decides = [](char c) { return (c > '0' && c <= '9') || c == '-'; };
  for (std::size_t at = 0; at < left.size() && at < right.size(); ++at) {
    if (left[at] != right[at]) return !decides(left[at]) || !decides(right[at]);
    if (left[at] > '9') break;
  }
  return true;
}

// The significant digits of a JSON number, modulo 2^32, which equal numbers share.
inline std::uint32_t number_fingerprint(std::string_view number) {
  std::uint32_t digits = 0;
  std::uint32_t without_trailing_zeros = 0;
  for (const char c : number) {
    if (c > '9') break;
    if (c < '0') continue;
    digits = digits * 10 + static_cast<std::uint32_t>(c - '0');
    without_trailing_zeros = c == '0' ? without_trailing_zeros : digits;
  }
  return without_trailing_zeros;
}

// Appends a spelling that equal numbers, and only those, share.
void append_canonical_number(std::string& out, std::string_view number);

// Appends bytes that compare as the number does, with NaN first. No number's bytes are the start of another's.
void append_ordered_number(std::string& out, std::string_view number);

}  // namespace barq::engine
