#include "query/syntax/pattern_parser.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"

namespace barq::query {

namespace form = engine::form;
using engine::Kind;
using engine::Pattern;
using engine::Presence;
using engine::Relation;

form::Member& add_member(form::Container& container, Presence presence) {
  return std::get<form::Member>(container.members.add(presence).form);
}

void make_partial(form::Container& container) {
  container.is_open = container.kind != Kind::array;
  container.is_unordered = container.kind != Kind::object;
  std::ranges::fill(container.gaps, 0);
}

void PatternParser::parse() {
  at_ = text::find_bad_utf8(text_);
  if (!at_end()) fail("the pattern is not valid UTF-8");
  at_ = 0;
  skip_space();
  if (at_end()) fail("the pattern is empty", "_ matches any value");
  parse_pattern(rule_.pattern);
  skip_space();
  if (!at_end()) fail_expecting("the end of the pattern", "join patterns with | or &");
  parse_templates();
}

void PatternParser::fail(const char* cause, const char* hint) const { throw SyntaxError(at_, cause, hint); }

void PatternParser::fail_expecting(std::string_view what, const char* hint) const {
  throw SyntaxError(at_, std::string(at_end() ? "the pattern ends early: expected " : "expected ").append(what), hint);
}

void PatternParser::skip_space() {
  while (text::is_space(peek()) || (has_comments_ && peek() == '#')) {
    at_ = peek() == '#' ? std::min(text_.find('\n', at_), text_.size()) : at_ + 1;
  }
}

bool PatternParser::take(std::string_view token) {
  skip_space();
  if (!text_.substr(at_).starts_with(token)) return false;
  at_ += token.size();
  return true;
}

std::string_view PatternParser::take_word(bool with_hyphens) {
  if (!text::is_letter(peek()) && peek() != '_') return {};
  return take_rest_of_word(with_hyphens);
}

std::string_view PatternParser::take_rest_of_word(bool with_hyphens) {
  const std::size_t start = at_;
  while (text::is_letter(peek()) || text::is_digit(peek()) || peek() == '_' || (with_hyphens && peek() == '-')) ++at_;
  return text_.substr(start, at_ - start);
}

Presence PatternParser::take_presence() {
  if (take("!")) return Presence::forbidden;
  return Presence::required;
}

// `out` holds the first operand, and the first sign has been taken.
void PatternParser::parse_operands(Pattern& out, std::vector<Pattern>& operands, std::string_view sign,
                                   void (PatternParser::*parse_one)(Pattern&)) {
  std::swap(operands.emplace_back(), out);
  out.offset = static_cast<std::uint32_t>(at_ - 1);
  do {
    (this->*parse_one)(operands.emplace_back());
  } while (take(sign));
}

void PatternParser::parse_pattern(Pattern& out) {
  parse_alternatives(out);
  if (take("=>")) parse_replacement(out);
}

void PatternParser::parse_alternatives(Pattern& out) {
  parse_conjunction(out);
  if (!take("|")) return;
  std::vector<Pattern> branches;
  parse_operands(out, branches, "|", &PatternParser::parse_conjunction);
  out.form.emplace<form::Either>().branches = std::move(branches);
}

void PatternParser::parse_conjunction(Pattern& out) {
  parse_unary(out);
  if (!take("&")) return;
  std::vector<Pattern> operands;
  parse_operands(out, operands, "&", &PatternParser::parse_unary);
  out.form.emplace<form::Both>().operands = std::move(operands);
}

void PatternParser::parse_unary(Pattern& out) {
  if (++depth_ > kMaxPatternDepth) fail("the pattern is nested more than 1000 deep");
  if (take("!")) {
    parse_unary(*begin<form::Negation>(out).operand);
  } else if (take("**")) {
    parse_unary(*begin<form::Deep>(out).operand);
  } else {
    parse_atom(out);
  }
  --depth_;
}

void PatternParser::parse_atom(Pattern& out) {
  switch (peek()) {
    case '{': return parse_list(out, Kind::object, '}');
    case '[': return parse_list(out, Kind::array, ']');
    case '(': return parse_enclosed(out, ')');
    case '"': return parse_string(out);
    case '$': return parse_variable(out);
    case '/': return parse_regex(out);
    case '>': return parse_comparison(out);
    case '<': {
      const char next = peek(1);
      const bool compares = text::is_digit(next) || text::is_space(next) || text::is_one_of(next, "-=\"");
      if (compares) return parse_comparison(out);
      return parse_element(out);
    }
    case '.':
      if (peek(1) != '.')
        fail_expecting("a value", "a path cannot stand inside a pattern; write $name to take a value");
      fail_expecting("a value", "... stands among members, items or content; write _ for any one value");
    case '\'': fail_expecting("a value", "strings take double quotes");
    case '*': fail_expecting("a value", "_ is any value, and **P is P at any depth");
    default:
      if (text::is_digit(peek()) || peek() == '-') return parse_number(out);
      return parse_word(out);
  }
}

void PatternParser::parse_enclosed(Pattern& out, char close) {
  ++at_;
  parse_pattern(out);
  if (!take({&close, 1})) fail_expecting(close == ')' ? "')'" : "'}'");
}

void PatternParser::parse_word(Pattern& out) {
  begin<form::Any>(out);
  const std::string_view word = take_word(true);
  if (word == "_") return;
  if (word == "true" || word == "false" || word == "null") {
    out.form = form::Literal{word == "null" ? Kind::null : Kind::boolean, std::string(word)};
    return;
  }
  for (const auto& [name, kind] : kTypeNames) {
    if (word != name) continue;
    out.form = form::Type{kind};
    return;
  }
  at_ = out.offset;
  if (word == "NaN" || word == "Infinity") return parse_number(out);
  fail_expecting("a value", word.empty() ? "_ matches any value"
                                         : "put a string in double quotes, or write /text/ to search inside strings");
}

const engine::Tree* PatternParser::take_variable(form::Variable& variable) {
  const std::size_t start = at_++;
  variable.name = take_word(false);
  if (variable.name.empty())
    fail_expecting("a variable name", "as in $id; a key that starts with $ goes in double quotes");
  if (const engine::Tree* argument = rule_.options.argument(variable.name)) return argument;
  if (++variable_uses_ > kMaxVariableUses) throw SyntaxError(start, "variables are used more than 500 times");
  auto& names = rule_.variables;
  variable.number = static_cast<std::uint32_t>(std::ranges::find(names, variable.name) - names.begin());
  if (variable.number == names.size()) names.push_back(variable.name);
  if (names.size() > engine::kMaxVariables) throw SyntaxError(start, "a pattern can have 64 variables at most");
  return nullptr;
}

void PatternParser::parse_variable(Pattern& out) {
  if (const engine::Tree* argument = take_variable(begin<form::Variable>(out)))
    copy_as_pattern(*argument, 0, false, out);
}

// `out` is a comparison that has only its relation so far.
void PatternParser::parse_compared_variable(Pattern& out) {
  const std::size_t start = at_;
  form::VariableComparison comparison{out.as<form::Comparison>().relation, {}};
  const engine::Tree* argument = take_variable(comparison.variable);
  if (argument == nullptr) {
    out.form = std::move(comparison);
  } else if (argument->kind(0) == Kind::number || argument->kind(0) == Kind::string) {
    out.form = form::Comparison{argument->kind(0), comparison.relation, std::string(argument->text(0))};
  } else {
    throw SyntaxError(start, "only a number or a string can be compared with, and this argument is neither");
  }
}

void PatternParser::count_optional_part() {
  if (++optional_parts_ > kMaxOptionalParts) fail("a pattern can have 500 optional parts at most");
}

void PatternParser::parse_item(Container& container) {
  if (take("+")) return parse_addition(container, EditForm::value);
  const bool is_removed = take_removal_sign();
  Pattern& out = container.add_item();
  parse_pattern(out);
  if (is_removed) add_removal(out);
  if (!take("?")) return;
  count_optional_part();
  form::Optional optional;
  std::swap(*optional.operand, out);
  out.offset = optional.operand->offset;
  out.form = std::move(optional);
}

// Takes the ? that may follow its key.
form::Member& PatternParser::add_parsed_member(Container& container, Presence presence, Pattern&& key) {
  if (take("?")) {
    if (presence == Presence::forbidden) throw SyntaxError(at_ - 1, "a member cannot be both ruled out and optional");
    count_optional_part();
    presence = Presence::optional;
  }
  form::Member& member = add_member(container, presence);
  *member.key = std::move(key);
  return member;
}

void PatternParser::parse_regex(Pattern& out) {
  auto& regex = begin<form::Regex>(out);
  std::string source;
  for (++at_; peek() != '/'; ++at_) {
    if (at_end())
      throw SyntaxError(out.offset, "the regular expression has no closing /", "write \\/ for a slash inside");
    if (peek() == '\\' && peek(1) == '\\')
      source += text_[at_++];
    else if (peek() == '\\' && peek(1) == '/')
      ++at_;
    source += peek();
  }
  ++at_;
  re2::RE2::Options options;
  options.set_log_errors(false);
  options.set_case_sensitive(peek() != 'i');
  if (peek() == 'i') ++at_;
  if (text::is_letter(peek()))
    fail("unknown regular expression flag", "the one flag is i; others go inside, as in /(?s)a.b/");
  regex.compiled = std::make_shared<const re2::RE2>(source, options);
  regex.written = text_.substr(out.offset, at_ - out.offset);
  if (!regex.compiled->ok()) {
    throw SyntaxError(out.offset, "bad regular expression: " + regex.compiled->error(), "the syntax is RE2's");
  }
}

void PatternParser::parse_comparison(Pattern& out) {
  auto& comparison = begin<form::Comparison>(out);
  const bool or_equal = peek(1) == '=';
  if (peek() == '<') {
    comparison.relation = or_equal ? Relation::less_equal : Relation::less;
  } else {
    comparison.relation = or_equal ? Relation::greater_equal : Relation::greater;
  }
  at_ += or_equal ? 2 : 1;
  skip_space();
  if (peek() == '$') return parse_compared_variable(out);
  if (peek() == '"') {
    comparison.kind = Kind::string;
    comparison.text = take_string();
  } else if (text::is_digit(peek()) || peek() == '-' || peek() == 'I') {
    comparison.text = take_number();
  } else {
    fail_expecting("a number, a string or a variable to compare with", "as in >100, >$x or <=\"2024-06\"");
  }
}

void PatternParser::parse_string(Pattern& out) {
  auto& literal = begin<form::Literal>(out);
  literal.text = take_string();
}

void PatternParser::parse_number(Pattern& out) {
  auto& comparison = begin<form::Comparison>(out);
  comparison.text = take_number();
}

std::string PatternParser::take_string() {
  const std::size_t start = at_;
  std::string decoded;
  for (++at_; peek() != '"';) {
    if (at_end()) throw SyntaxError(start, "the string has no closing quote", "write \\\" for a quote inside");
    if (static_cast<unsigned char>(peek()) < 0x20)
      fail("control character in a string", "write it as \\n, \\t or \\u0000");
    if (peek() != '\\') {
      decoded += text_[at_++];
      continue;
    }
    const char* escape = text_.data() + at_;
    const char32_t code = text::read_json_escape(escape, text_.data() + text_.size());
    if (code == text::kNoCodePoint)
      fail("bad escape in a string", "strings are written as in JSON; \\\\ is a backslash");
    text::append_utf8(decoded, code);
    at_ = static_cast<std::size_t>(escape - text_.data());
  }
  ++at_;
  return decoded;
}

std::string PatternParser::take_number() {
  const std::size_t start = at_;
  if (!take("NaN") && !take("Infinity") && !take("-Infinity")) {
    const char* end = text::skip_json_number(text_.data() + at_, text_.data() + text_.size());
    if (end == nullptr) fail("bad number", "numbers are written as in JSON: 7, -0.5, 1e3");
    at_ = static_cast<std::size_t>(end - text_.data());
  }
  return std::string(text_.substr(start, at_ - start));
}

void PatternParser::parse_list(Pattern& out, Kind kind, char close) {
  auto& container = begin<form::Container>(out);
  container.kind = kind;
  ++at_;
  const char* const closer = kind == Kind::object ? "',' or '}'" : "',' or ']'";
  while (!take({&close, 1})) {
    if (at_end()) fail_expecting(kind == Kind::object ? "'}'" : "']'", "close every bracket");
    if (kind == Kind::object) {
      parse_member(container);
    } else if (take("...")) {
      add_gap(container);
    } else {
      parse_item(container);
    }
    if (take(",") || peek() == close) continue;
    fail_expecting(closer, peek() == '?' ? "an optional member has the ? after its key, as in {a?: 1}"
                                         : "put commas between the parts, and close every bracket");
  }
  finish_container(out);
}

void PatternParser::parse_member(Container& object) {
  if (take("...")) {
    object.is_open = true;
    return;
  }
  if (take("+")) return parse_addition(object, EditForm::member);
  const bool is_removed = take("-");
  const Presence presence = take_presence();
  engine::Subpattern key;
  parse_key(*key);
  form::Member& member = add_parsed_member(object, presence, std::move(*key));
  if (take("=>"))
    throw SyntaxError(at_ - 2, "expected ':' after the key", "to rename a key, write (\"old\" => \"new\"): _");
  if (!take(":"))
    fail_expecting("':' after the key", "write key: _ for any value, and put unusual keys in double quotes");
  parse_pattern(*member.value);
  if (is_removed) add_removal(*member.value);
}

void PatternParser::parse_key(Pattern& out) {
  skip_space();
  if (text::is_one_of(peek(), "\"$/(")) return parse_atom(out);
  begin<form::Any>(out);
  // Unlike a variable or a word in a value's place, a key may start with a digit.
  if (!text::is_letter(peek()) && !text::is_digit(peek()) && peek() != '_') {
    fail_expecting("a key", "a key is a word, a \"string\", _, a $variable, a /regex/ or a (pattern)");
  }
  const std::string_view word = take_rest_of_word(true);
  if (word != "_") out.form = form::Literal{Kind::string, std::string(word)};
}

}  // namespace barq::query
