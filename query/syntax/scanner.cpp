#include "query/syntax/scanner.hpp"

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::query {
namespace {

bool is_in_name(char c) { return text::is_letter(c) || text::is_digit(c) || c == '_'; }

}  // namespace

Scanner Scanner::stretch(std::size_t begin, std::size_t end) const {
  Scanner part(text_.substr(0, end));
  part.move_to(begin);
  return part;
}

void Scanner::skip_space() {
  while (text::is_space(peek()) || (has_comments() && peek() == '#'))
    at_ = peek() == '#' ? std::min(text_.find('\n', at_), text_.size()) : at_ + 1;
}

bool Scanner::take(std::string_view token) {
  skip_space();
  if (!at(token)) return false;
  advance(token.size());
  return true;
}

void Scanner::expect(std::string_view token, std::string_view hint) {
  if (!take(token)) fail_expecting(std::string("'").append(token).append("'"), hint);
}

char Scanner::take_byte() {
  advance();
  return text_[at_ - 1];
}

std::string_view Scanner::take_while(engine::FunctionRef<bool(char)> is_wanted) {
  const std::size_t start = at_;
  while (!at_end() && is_wanted(peek())) advance();
  return since(start);
}

std::string_view Scanner::peek_name(std::size_t ahead) const {
  if (!is_in_name(peek(ahead)) || text::is_digit(peek(ahead))) return {};
  const std::string_view from = rest().substr(ahead);
  return {from.begin(), std::ranges::find_if_not(from, is_in_name)};
}

std::string_view Scanner::take_word() {
  if (peek() == '-') return {};
  return take_while([](char c) { return is_in_name(c) || c == '-'; });
}

std::string_view Scanner::take_variable() {
  if (peek() == '$') advance();
  const std::string_view name = peek_name();
  if (name.empty()) fail_expecting("a variable name", "as in $id; a key that starts with $ goes in double quotes");
  advance(name.size());
  return name;
}

std::string_view Scanner::peek_number() const {
  const char* const end = text::skip_json_number(rest().begin(), text_.end());
  return end == nullptr ? std::string_view() : std::string_view(rest().begin(), end);
}

std::string_view Scanner::take_number() {
  const std::string_view number = peek_number();
  if (number.empty()) fail("bad number", "numbers are written as in JSON: 7, -0.5, 1e3");
  advance(number.size());
  return number;
}

void Scanner::take_quoted(std::string_view what, engine::FunctionRef<void()> take_some, std::string_view hint) {
  const std::size_t start = at_;
  for (const char quote = take_byte(); peek() != quote; take_some()) {
    if (at_end())
      throw SyntaxError(start, std::string("the ").append(what).append(" has no closing quote"), std::string(hint));
  }
  advance();
}

std::string Scanner::take_string(bool allows_lone_surrogates) {
  constexpr std::string_view kEscapeHint = "strings are written as in JSON; \\\\ is a backslash";
  const char quote = peek();
  std::string decoded;
  const auto take_character = [&] {
    if (static_cast<unsigned char>(peek()) < 0x20)
      fail("control character in a string", "write it as \\n, \\t or \\u0000");
    if (peek() == '\\') return text::append_utf8(decoded, take_escape(quote, kEscapeHint, allows_lone_surrogates));
    decoded += take_byte();
  };
  take_quoted("string", take_character,
              quote == '"' ? "write \\\" for a quote inside" : "write \\' for a quote inside");
  return decoded;
}

char32_t Scanner::take_escape(char quote, std::string_view hint, bool allows_lone_surrogates) {
  if (peek(1) == quote) {
    advance(2);
    return static_cast<char32_t>(quote);
  }
  const char* next = rest().begin();
  const char32_t code = text::read_json_escape(next, text_.end());
  if (code == text::kNoCodePoint || peek(1) == '"' || (text::is_surrogate(code) && !allows_lone_surrogates))
    fail("bad escape in a string", hint);
  move_to(static_cast<std::size_t>(next - text_.begin()));
  return code;
}

char32_t Scanner::take_reference(bool allows_forbidden) {
  const char* next = rest().begin();
  char32_t code = text::read_xml_reference(next, text_.end());
  if (code == text::kNoCodePoint && allows_forbidden) code = text::read_forbidden_reference(next, text_.end());
  if (code == text::kNoCodePoint) fail("bad reference", "write &amp; for an ampersand");
  move_to(static_cast<std::size_t>(next - text_.begin()));
  return code;
}

void Scanner::go_deeper(std::size_t spare) {
  if (++context_.depth > context_.language.max_depth + spare) fail(context_.language.too_deep);
}

void Scanner::require_utf8() const {
  if (const std::size_t bad = at_ + text::find_bad_utf8(rest()); bad < text_.size())
    throw SyntaxError(bad, std::string("the ") + context_.language.name + " is not valid UTF-8");
}

void Scanner::fail(std::string_view cause, std::string_view hint) const {
  throw SyntaxError(at_, std::string(cause), std::string(hint));
}

void Scanner::fail_expecting(std::string_view what, std::string_view hint) const {
  std::string cause = at_end() ? std::string("the ") + context_.language.name + " ends early: " : "";
  fail(cause.append("expected ").append(what), hint);
}

}  // namespace barq::query
