#include "query/parser.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "text/ascii.hpp"
#include "text/json_strings.hpp"
#include "text/numbers.hpp"
#include "text/utf8.hpp"

namespace barq::query {

using engine::Kind;
using engine::Op;
using engine::Pattern;
using engine::Relation;

Pattern& add_member(std::vector<Pattern>& members) {
  Pattern& member = members.emplace_back();
  member.op = Op::member;
  member.operands.resize(2);
  return member;
}

Pattern& add_item(Pattern& container) { return container.items.emplace_back(); }

void add_gap(Pattern& container) {
  container.gaps.resize(container.items.size() + 1);
  container.gaps.back() = 1;
}

void finish_container(Pattern& container, bool partial) {
  if (!partial) return;
  container.open = container.kind != Kind::array;
  container.unordered = container.kind != Kind::object;
  container.gaps.clear();
}

void Parser::parse() {
  at_ = text::find_bad_utf8(text_);
  if (!at_end()) fail("the pattern is not valid UTF-8");
  at_ = 0;
  skip_space();
  if (at_end()) fail("the pattern is empty", "_ matches any value");
  parse_pattern(rule_.pattern);
  skip_space();
  if (!at_end()) fail_expecting("the end of the pattern", "join patterns with | or &");
}

void Parser::fail(const char* cause, const char* hint) const { throw SyntaxError(at_, cause, hint); }

void Parser::fail_expecting(std::string_view what, const char* hint) const {
  throw SyntaxError(at_, std::string(at_end() ? "the pattern ends early: expected " : "expected ").append(what), hint);
}

void Parser::skip_space() {
  while (text::is_space(peek()) || (has_comments_ && peek() == '#')) {
    at_ = peek() == '#' ? std::min(text_.find('\n', at_), text_.size()) : at_ + 1;
  }
}

bool Parser::take(std::string_view token) {
  skip_space();
  if (!text_.substr(at_).starts_with(token)) return false;
  at_ += token.size();
  return true;
}

std::string_view Parser::take_word(bool with_hyphens) {
  const std::size_t start = at_;
  while (text::is_letter(peek()) || peek() == '_' ||
         (at_ > start && (text::is_digit(peek()) || (with_hyphens && peek() == '-'))))
    ++at_;
  return text_.substr(start, at_ - start);
}

void Parser::begin(Pattern& out, Op op, Kind kind) const {
  out.op = op;
  out.kind = kind;
  out.offset = static_cast<std::uint32_t>(at_);
}

void Parser::parse_pattern(Pattern& out) { parse_chain(out, Op::either); }

void Parser::parse_chain(Pattern& out, Op op) {
  const auto parse_operand = [&](Pattern& operand) {
    op == Op::either ? parse_chain(operand, Op::both) : parse_unary(operand);
  };
  const std::string_view sign = op == Op::either ? "|" : "&";
  parse_operand(out);
  if (!take(sign)) return;
  std::vector<Pattern> operands(1);
  std::swap(operands[0], out);
  out.op = op;
  out.offset = static_cast<std::uint32_t>(at_ - 1);
  do {
    parse_operand(operands.emplace_back());
  } while (take(sign));
  out.operands = std::move(operands);
}

void Parser::parse_unary(Pattern& out) {
  if (++depth_ > kMaxPatternDepth) fail("the pattern is nested more than 1000 deep");
  skip_space();
  begin(out, peek() == '!' ? Op::negation : Op::deep);
  if (take("!") || take("**")) {
    parse_unary(out.operands.emplace_back());
  } else {
    parse_atom(out);
  }
  --depth_;
}

void Parser::parse_atom(Pattern& out) {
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
      const bool compares = text::is_digit(next) || text::is_space(next) || next == '-' || next == '=' || next == '"';
      return compares ? parse_comparison(out) : parse_element(out);
    }
    case '.': fail_expecting("a value", "... stands among members, items or content; write _ for any one value");
    case '\'': fail_expecting("a value", "strings take double quotes");
    case '*': fail_expecting("a value", "_ is any value, and **P is P at any depth");
    default: return text::is_digit(peek()) || peek() == '-' ? parse_number(out) : parse_word(out);
  }
}

void Parser::parse_enclosed(Pattern& out, char close) {
  ++at_;
  parse_pattern(out);
  if (!take({&close, 1})) fail_expecting(close == ')' ? "')'" : "'}'");
}

void Parser::parse_word(Pattern& out) {
  begin(out, Op::any);
  const std::string_view word = take_word(true);
  if (word == "_") return;
  if (word == "true" || word == "false" || word == "null") {
    out.op = Op::literal;
    out.kind = word == "null" ? Kind::null : Kind::boolean;
    out.text = word;
  } else if (word == "string" || word == "number" || word == "boolean") {
    out.op = Op::type;
    out.kind = word == "string" ? Kind::string : word == "number" ? Kind::number : Kind::boolean;
    out.text = word;
  } else {
    at_ = out.offset;
    if (word == "NaN" || word == "Infinity") return parse_number(out);
    fail_expecting("a value", word.empty() ? "_ matches any value"
                                           : "put a string in double quotes, or write /text/ to search inside strings");
  }
}

void Parser::parse_variable(Pattern& out) {
  begin(out, Op::variable);
  if (++variable_uses_ > kMaxVariableUses) fail("variables are used more than 500 times");
  ++at_;
  out.text = take_word(false);
  if (out.text.empty()) fail_expecting("a variable name", "as in $id; a key that starts with $ goes in double quotes");
  auto& variables = rule_.variables;
  out.variable = static_cast<std::uint32_t>(std::ranges::find(variables, out.text) - variables.begin());
  if (out.variable == variables.size()) variables.push_back(out.text);
  if (variables.size() > engine::kMaxVariables)
    throw SyntaxError(out.offset, "a pattern can have 64 variables at most");
}

void Parser::parse_regex(Pattern& out) {
  begin(out, Op::regex);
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
  out.regex = std::make_shared<const re2::RE2>(source, options);
  out.text = text_.substr(out.offset, at_ - out.offset);
  if (!out.regex->ok()) {
    throw SyntaxError(out.offset, "bad regular expression: " + out.regex->error(), "the syntax is RE2's");
  }
}

void Parser::parse_comparison(Pattern& out) {
  const bool less = peek() == '<';
  const bool or_equal = peek(1) == '=';
  at_ += or_equal ? 2 : 1;
  skip_space();
  if (peek() == '"') {
    parse_string(out);
  } else if (text::is_digit(peek()) || peek() == '-' || peek() == 'I') {
    parse_number(out);
  } else {
    fail_expecting("a number or a string to compare with", "as in >100 or <=\"2024-06\"");
  }
  out.op = Op::comparison;
  out.relation = less ? (or_equal ? Relation::less_equal : Relation::less)
                      : (or_equal ? Relation::greater_equal : Relation::greater);
}

void Parser::parse_string(Pattern& out) {
  begin(out, Op::literal, Kind::string);
  for (++at_; peek() != '"';) {
    if (at_end()) throw SyntaxError(out.offset, "the string has no closing quote", "write \\\" for a quote inside");
    if (static_cast<unsigned char>(peek()) < 0x20)
      fail("control character in a string", "write it as \\n, \\t or \\u0000");
    if (peek() != '\\') {
      out.text += text_[at_++];
      continue;
    }
    const char* escape = text_.data() + at_;
    const char32_t code = text::read_json_escape(escape, text_.data() + text_.size());
    if (code == text::kNoCodePoint)
      fail("bad escape in a string", "strings are written as in JSON; \\\\ is a backslash");
    text::append_utf8(out.text, code);
    at_ = static_cast<std::size_t>(escape - text_.data());
  }
  ++at_;
}

void Parser::parse_number(Pattern& out) {
  begin(out, Op::comparison, Kind::number);
  if (!take("NaN") && !take("Infinity") && !take("-Infinity")) {
    const char* end = text::skip_json_number(text_.data() + at_, text_.data() + text_.size());
    if (end == nullptr) fail("bad number", "numbers are written as in JSON: 7, -0.5, 1e3");
    at_ = static_cast<std::size_t>(end - text_.data());
  }
  out.text = text_.substr(out.offset, at_ - out.offset);
}

void Parser::parse_list(Pattern& out, Kind kind, char close) {
  begin(out, Op::container, kind);
  ++at_;
  const char* const closer = kind == Kind::object ? "',' or '}'" : "',' or ']'";
  while (!take({&close, 1})) {
    if (at_end()) fail_expecting(kind == Kind::object ? "'}'" : "']'", "close every bracket");
    if (kind == Kind::object) {
      parse_member(out);
    } else if (take("...")) {
      add_gap(out);
    } else {
      parse_pattern(add_item(out));
    }
    if (!take(",") && peek() != close) fail_expecting(closer, "put commas between the parts, and close every bracket");
  }
  finish_container(out, rule_.options.partial);
}

void Parser::parse_member(Pattern& object) {
  if (take("...")) {
    object.open = true;
    return;
  }
  Pattern& member = add_member(take("!") ? object.absent : object.members);
  parse_key(member.operands[0]);
  if (!take(":"))
    fail_expecting("':' after the key", "write key: _ for any value, and put unusual keys in double quotes");
  parse_pattern(member.operands[1]);
}

void Parser::parse_key(Pattern& out) {
  skip_space();
  if (peek() == '"' || peek() == '$' || peek() == '/' || peek() == '(') return parse_atom(out);
  begin(out, Op::literal, Kind::string);
  out.text = take_word(true);
  if (out.text.empty())
    fail_expecting("a key", "a key is a word, a \"string\", _, a $variable, a /regex/ or a (pattern)");
  if (out.text == "_") out.op = Op::any;
}

}  // namespace barq::query
