#include "engine/text/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

using text::is_digit;

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  const auto digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

bool take(std::string_view& text, char c) {
  if (!text.starts_with(c)) return false;
  text.remove_prefix(1);
  return true;
}

bool take_minus(std::string_view& text) { return !take(text, '+') && take(text, '-'); }

std::string_view without_leading_zeros(std::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

std::string_view without_trailing_zeros(std::string_view digits) {
  return digits.substr(0, digits.find_last_not_of('0') + 1);
}

std::strong_ordering compare_integers(std::string_view left, std::string_view right) {
  const bool negative = left.starts_with('-');
  if (negative != right.starts_with('-')) return negative ? std::strong_ordering::less : std::strong_ordering::greater;
  if (negative) std::swap(left, right);
  return left.size() != right.size() ? left.size() <=> right.size() : left <=> right;
}

void invert_from(std::string& bytes, std::size_t start) {
  for (std::size_t at = start; at < bytes.size(); ++at) bytes[at] = static_cast<char>(~bytes[at]);
}

// A sign, the number of digits in four bytes, and the digits.
void append_ordered_integer(std::string& out, std::string_view integer) {
  const bool is_negative = take(integer, '-');
  const std::size_t start = (out += is_negative ? '0' : '1').size();
  for (int shift = 24; shift >= 0; shift -= 8) out += static_cast<char>(integer.size() >> shift);
  out += integer;
  if (is_negative) invert_from(out, start);
}

// sign * 0.(whole)(fraction) * 10^exponent, with no zero at either end of the digits.
class Decimal {
 public:
  explicit Decimal(std::string_view text) : sign_(take_minus(text) ? -1 : 1), infinite_(text.starts_with('I')) {
    whole_ = without_leading_zeros(take_digits(text));
    if (take(text, '.')) fraction_ = without_trailing_zeros(take_digits(text));
    shift_ = static_cast<std::int64_t>(whole_.size());
    if (fraction_.empty()) whole_ = without_trailing_zeros(whole_);
    if (whole_.empty()) {
      const auto digits = without_leading_zeros(fraction_);
      shift_ = -static_cast<std::int64_t>(fraction_.size() - digits.size());
      fraction_ = digits;
    }
    if (digit_count() == 0 && !infinite_) sign_ = 0;
    if (take(text, 'e') || take(text, 'E')) read_exponent(text);
  }

  std::strong_ordering compare(const Decimal& other) const {
    if (sign_ != other.sign_ || sign_ == 0) return sign_ <=> other.sign_;
    return sign_ > 0 ? compare_magnitude(other) : other.compare_magnitude(*this);
  }

  void append_to(std::string& out) const {
    out += static_cast<char>('1' + sign_);
    if (infinite_) out += 'I';
    if (sign_ != 0 && !infinite_) out.append(whole_).append(fraction_).append("e").append(exponent());
  }

  // A class from -Infinity to Infinity, the exponent, and the digits. Inverting bytes reverses their order.
  void append_ordered(std::string& out) const {
    out += static_cast<char>('3' + (infinite_ ? 2 : 1) * sign_);
    if (sign_ == 0 || infinite_) return;
    const std::size_t start = out.size();
    append_ordered_integer(out, exponent());
    out.append(whole_).append(fraction_) += '\0';
    if (sign_ < 0) invert_from(out, start);
  }

 private:
  void read_exponent(std::string_view text) {
    exponent_negative_ = take_minus(text);
    text = without_leading_zeros(text);
    if (text.size() > 17) {
      huge_exponent_ = text;
      return;
    }
    std::int64_t value = 0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    shift_ += exponent_negative_ ? -value : value;
  }

  // A huge exponent outweighs the shift, so adding the two cannot change its sign.
  std::string exponent() const {
    if (huge_exponent_.empty()) return std::to_string(shift_);
    std::string digits = "0" + std::string(huge_exponent_);
    std::int64_t carry = exponent_negative_ ? -shift_ : shift_;
    for (auto digit = digits.rbegin(); carry != 0; ++digit) {
      const std::int64_t sum = *digit - '0' + carry;
      const std::int64_t kept = ((sum % 10) + 10) % 10;
      *digit = static_cast<char>('0' + kept);
      carry = (sum - kept) / 10;
    }
    return std::string(exponent_negative_ ? "-" : "").append(without_leading_zeros(digits));
  }

  std::size_t digit_count() const { return whole_.size() + fraction_.size(); }
  char digit(std::size_t at) const { return at < whole_.size() ? whole_[at] : fraction_[at - whole_.size()]; }

  std::strong_ordering compare_magnitude(const Decimal& other) const {
    if (infinite_ || other.infinite_) return infinite_ <=> other.infinite_;
    const bool small = huge_exponent_.empty() && other.huge_exponent_.empty();
    const auto order = small ? shift_ <=> other.shift_ : compare_integers(exponent(), other.exponent());
    if (std::is_neq(order)) return order;
    for (std::size_t at = 0; at < std::min(digit_count(), other.digit_count()); ++at) {
      if (digit(at) != other.digit(at)) return digit(at) <=> other.digit(at);
    }
    return digit_count() <=> other.digit_count();
  }

  int sign_;
  bool infinite_;
  bool exponent_negative_ = false;
  std::int64_t shift_ = 0;
  std::string_view whole_;
  std::string_view fraction_;
  std::string_view huge_exponent_;
};

// Most numbers are spelt [-]D+[.D+] without a leading zero. Gives the length of the whole part of such a magnitude, or
// 0.
std::size_t plain_whole_size(std::string_view text) {
  std::size_t whole = 0;
  while (whole < text.size() && is_digit(text[whole])) ++whole;
  if (whole == 0 || text[0] == '0') return 0;
  return whole == text.size() || (text[whole] == '.' && std::ranges::all_of(text.substr(whole + 1), is_digit)) ? whole
                                                                                                               : 0;
}

std::optional<std::strong_ordering> compare_plain(std::string_view left, std::string_view right) {
  const bool negative = take(left, '-');
  const bool signs_differ = negative != take(right, '-');
  std::size_t left_whole = plain_whole_size(left);
  std::size_t right_whole = plain_whole_size(right);
  if (left_whole == 0 || right_whole == 0) return std::nullopt;
  if (signs_differ) return negative ? std::strong_ordering::less : std::strong_ordering::greater;
  if (negative) {
    std::swap(left, right);
    std::swap(left_whole, right_whole);
  }
  if (left_whole != right_whole) return left_whole <=> right_whole;
  for (std::size_t at = 0; at < std::max(left.size(), right.size()); ++at) {
    const char own = at < left.size() ? left[at] : '0';
    const char other = at < right.size() ? right[at] : '0';
    if (own != other && at != left_whole) return own <=> other;
  }
  return std::strong_ordering::equal;
}

}  // namespace

std::partial_ordering compare_numbers(std::string_view left, std::string_view right) {
  if (const auto order = compare_plain(left, right)) return *order;
  if (left == "NaN" || right == "NaN") {
    return left == right ? std::partial_ordering::equivalent : std::partial_ordering::unordered;
  }
  return Decimal(left).compare(Decimal(right));
}

void append_canonical_number(std::string& out, std::string_view number) {
  if (number == "NaN") {
    out += number;
  } else {
    Decimal(number).append_to(out);
  }
}

void append_ordered_number(std::string& out, std::string_view number) {
  if (number == "NaN") {
    out += '0';
  } else {
    Decimal(number).append_ordered(out);
  }
}

}  // namespace barq::engine
