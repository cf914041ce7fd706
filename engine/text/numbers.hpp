// How numbers are spelt. Their values are compared in engine/text/decimal.hpp.
#pragma once

#include <charconv>
#include <cstdint>
#include <string>

#include "engine/text/ascii.hpp"

namespace barq::text {

constexpr const char* skip_digits(const char* at, const char* end) {
  while (at < end && is_digit(*at)) ++at;
  return at;
}

// Passes over an exponent if one starts at `at`. Gives null if it has no digits.
constexpr const char* skip_exponent(const char* at, const char* end) {
  if (at == end || (*at | 0x20) != 'e') return at;
  ++at;
  if (at < end && (*at == '+' || *at == '-')) ++at;
  const char* const stop = skip_digits(at, end);
  return stop == at ? nullptr : stop;
}

// The end of the JSON number that starts at `at`, or null if it is malformed.
constexpr const char* skip_json_number(const char* at, const char* end) {
  if (at < end && *at == '-') ++at;
  const char* const whole = at;
  at = skip_digits(whole, end);
  if (at == whole || (*whole == '0' && at - whole > 1)) return nullptr;
  if (at < end && *at == '.') {
    const char* const fraction = at + 1;
    at = skip_digits(fraction, end);
    if (at == fraction) return nullptr;
  }
  return skip_exponent(at, end);
}

// Whether all of `text` is [+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?.
constexpr bool is_decimal(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  const char* const end = text.data() + text.size();
  const char* at = skip_digits(text.data(), end);
  const bool has_point = at < end && *at == '.';
  if (has_point) at = skip_digits(at + 1, end);
  const bool has_digits = at - text.data() > (has_point ? 1 : 0);
  return has_digits && skip_exponent(at, end) == end;
}

inline void append_number(std::string& out, std::uint64_t number) {
  char digits[24];
  out.append(digits, static_cast<std::size_t>(std::to_chars(digits, std::end(digits), number).ptr - digits));
}

}  // namespace barq::text
