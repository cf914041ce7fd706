// What JSON5 (json5.org) adds to JSON's values, beyond the comments and commas that are always read. Numbers get the
// spelling that JSON would give them, so that all that comes after the reader need not know of JSON5.
#include "engine/formats/json/json5_space.hpp"
#include "engine/formats/json/json_reader.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

constexpr std::size_t kMostHexDigits = 1000;  // Converting takes quadratic time.

// Beyond ASCII, a key may have any character but a space, though JSON5 allows only letters.
bool is_key_character(char32_t code, bool is_first) {
  if (code >= 0x80) return code != text::kNoCodePoint && !is_json5_space(code);
  const auto c = static_cast<char>(code);
  return text::is_letter(c) || c == '_' || c == '$' || (!is_first && text::is_digit(c));
}

bool is_hex_digit(char c) { return text::is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f'); }

std::string decimal_of_hex(std::string_view hex) {
  std::string digits = "0";  // The lowest digit comes first.
  for (const char c : hex) {
    int carry = text::is_digit(c) ? c - '0' : (c | 0x20) - 'a' + 10;
    for (std::size_t place = 0; place < digits.size() || carry > 0; ++place) {
      if (place == digits.size()) digits += '0';
      carry += (digits[place] - '0') * 16;
      digits[place] = static_cast<char>('0' + carry % 10);
      carry /= 10;
    }
  }
  return {digits.rbegin(), digits.rend()};
}

}  // namespace

const char* JsonReader::skip_json5_space(const char* at) const {
  for (const char* next = at; at < end_ && is_json5_space(text::read_utf8(next, end_));) at = next;
  return at;
}

const char* JsonReader::read_json5_string(const char* at, std::string_view& text) {
  const char quote = *at;
  unescaped_.clear();
  for (++at; at == end_ || *at != quote;) {
    if (at == end_ || *at == '\n' || *at == '\r') fail(at, "the line ends in a string; is the closing quote missing?");
    if (*at == '\\') {
      at = read_json5_escape(at);
    } else {
      unescaped_ += *at;
      ++at;
    }
  }
  text = decoded_.copy(unescaped_);
  return at + 1;
}

// Appends what the escape stands for. A backslash before a line end stands for nothing.
const char* JsonReader::read_json5_escape(const char* at) {
  const char* next = at;
  char32_t code = text::read_json_escape(next, end_);
  if (code == text::kNoCodePoint) code = text::read_hex_escape(next, end_);
  if (code == text::kNoCodePoint) {
    ++next;
    if (next == end_) fail(next, {});
    if (std::string_view(next, end_).starts_with("\r\n")) return next + 2;
    const bool is_zero = *next == '0' && (next + 1 == end_ || !text::is_digit(next[1]));
    if (!is_zero && text::is_one_of(*next, "0123456789xu")) fail(at, "bad escape in a string");
    code = text::read_utf8(next, end_);
    if (code == text::kNoCodePoint) fail(next, "bad escape in a string");
    if (code == '\n' || code == '\r' || is_line_separator(code)) return next;
    if (is_zero) code = 0;
    if (code == 'v') code = '\v';
  }
  text::append_utf8(unescaped_, code);
  return next;
}

const char* JsonReader::read_json5_name(const char* at, std::string_view& text) {
  if (*at == '\'') return read_json5_string(at, text);
  unescaped_.clear();
  for (const char* next = at; at < end_; at = next) {
    const bool is_escape = std::string_view(at, end_).starts_with("\\u");
    const char32_t code = is_escape ? text::read_json_escape(next, end_) : text::read_utf8(next, end_);
    if (!is_key_character(code, unescaped_.empty())) break;
    text::append_utf8(unescaped_, code);
  }
  if (unescaped_.empty()) fail(at, "expected a key", Fault::Kind::expected_key);
  text = decoded_.copy(unescaped_);
  return at;
}

const char* JsonReader::read_json5_key(const char* at, Tree* tree) {
  if (!is_json5_) fail(at, "expected a key in double quotes", Fault::Kind::expected_key);
  std::string_view key;
  const char* const colon = token(read_json5_name(at, key));
  if (tree != nullptr) tree->open(padded_symbol(Kind::key, key), key, offset_of(at));
  if (*colon != ':') fail(colon, "expected ':' after the key");
  return token(colon + 1);
}

const char* JsonReader::read_json5_scalar(const char* at, Tree* tree) {
  Kind kind = Kind::number;
  std::string_view text;
  const char* next = nullptr;
  if (*at == '\'') {
    kind = Kind::string;
    next = read_json5_string(at, text);
  } else if (text::is_digit(*at) || text::is_one_of(*at, "+-.")) {
    next = read_json5_number(at, text);
  } else {
    next = read_word(at, kind);
    text = {at, next};
  }
  const Symbol symbol = kind == Kind::number ? plain_symbol(kind) : padded_symbol(kind, text);
  if (tree != nullptr) tree->leaf(symbol, text, {offset_of(at), offset_of(next)});
  return next;
}

const char* JsonReader::read_json5_number(const char* at, std::string_view& text) {
  const char* const start = at;
  std::string spelling = *at == '-' ? "-" : "";
  if (*at == '-' || *at == '+') ++at;
  const std::string_view rest(at, end_);
  const char* next = nullptr;
  if (rest.starts_with("NaN")) {
    spelling = "NaN";
    next = at + spelling.size();
  } else if (const std::string_view word = "Infinity"; rest.starts_with(word)) {
    spelling += word;
    next = at + word.size();
  } else if (rest.starts_with("0x") || rest.starts_with("0X")) {
    next = std::find_if_not(at + 2, end_, is_hex_digit);
    const std::string_view digits(at + 2, next);
    if (digits.empty()) fail(start, "bad number");
    if (digits.size() > kMostHexDigits) fail(start, "the number has more than 1000 hex digits");
    spelling += decimal_of_hex(digits);
  } else {
    const std::string_view whole(at, text::skip_digits(at, end_));
    at += whole.size();
    const std::string_view fraction(at, at < end_ && *at == '.' ? text::skip_digits(at + 1, end_) : at);
    at += fraction.size();
    next = text::skip_exponent(at, end_);
    const bool has_digits = !whole.empty() || fraction.size() > 1;
    if (next == nullptr || !has_digits || (whole.size() > 1 && whole[0] == '0')) fail(start, "bad number");
    spelling.append(whole.empty() ? "0" : whole).append(fraction.size() > 1 ? fraction : "").append(at, next);
  }
  text = decoded_.copy(spelling);
  return next;
}

}  // namespace barq::engine
