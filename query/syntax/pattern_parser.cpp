#include "query/syntax/pattern_parser.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "engine/text/ascii.hpp"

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

PatternParser::PatternParser(Scanner& in, Rule& rule)
    : in_(in), section_(in, {"pattern", kMaxPatternDepth, "the pattern is nested more than 1000 deep"}), rule_(rule) {}

void PatternParser::parse() {
  in_.require_utf8();
  in_.skip_space();
  if (in_.at_end()) in_.fail("the pattern is empty", "_ matches any value");
  parse_pattern(rule_.pattern);
  in_.skip_space();
  if (!in_.at_end()) in_.fail_expecting("the end of the pattern", "join patterns with | or &");
  parse_templates();
}

Presence PatternParser::take_presence() {
  if (in_.take("!")) return Presence::forbidden;
  return Presence::required;
}

// When this is called, `out` holds the first operand, and the first sign has been taken.
void PatternParser::parse_operands(Pattern& out, std::vector<Pattern>& operands, std::string_view sign,
                                   void (PatternParser::*parse_one)(Pattern&)) {
  std::swap(operands.emplace_back(), out);
  out.offset = static_cast<std::uint32_t>(in_.offset() - 1);
  do {
    (this->*parse_one)(operands.emplace_back());
  } while (in_.take(sign));
}

void PatternParser::parse_pattern(Pattern& out) {
  parse_alternatives(out);
  if (in_.take("=>")) parse_replacement(out);
}

void PatternParser::parse_alternatives(Pattern& out) {
  parse_conjunction(out);
  if (!in_.take("|")) return;
  std::vector<Pattern> branches;
  parse_operands(out, branches, "|", &PatternParser::parse_conjunction);
  out.form.emplace<form::Either>().branches = std::move(branches);
}

void PatternParser::parse_conjunction(Pattern& out) {
  parse_unary(out);
  if (!in_.take("&")) return;
  std::vector<Pattern> operands;
  parse_operands(out, operands, "&", &PatternParser::parse_unary);
  out.form.emplace<form::Both>().operands = std::move(operands);
}

void PatternParser::parse_unary(Pattern& out) {
  in_.go_deeper();
  if (in_.take("!")) {
    parse_unary(*begin<form::Negation>(out).operand);
  } else if (in_.take("**")) {
    parse_unary(*begin<form::Deep>(out).operand);
  } else {
    parse_atom(out);
  }
  in_.go_up();
}

void PatternParser::parse_atom(Pattern& out) {
  switch (in_.peek()) {
    case '{': return parse_list(out, Kind::object, '}');
    case '[': return parse_list(out, Kind::array, ']');
    case '(': return parse_group(out);
    case '"': return parse_string(out);
    case '$': return parse_variable(out);
    case '/': return parse_regex(out);
    case '>': return parse_comparison(out);
    case '<': {
      const char next = in_.peek(1);
      const bool compares = text::is_digit(next) || text::is_space(next) || text::is_one_of(next, "-=\"");
      if (compares) return parse_comparison(out);
      return parse_element(out);
    }
    case '.':
      if (in_.peek(1) != '.')
        in_.fail_expecting("a value", "a path cannot stand inside a pattern; write $name to take a value");
      in_.fail_expecting("a value", "... stands among members, items or content; write _ for any one value");
    case '\'': in_.fail_expecting("a value", "strings take double quotes");
    case '*': in_.fail_expecting("a value", "_ is any value, and **P is P at any depth");
    default:
      if (text::is_digit(in_.peek()) || in_.peek() == '-') return parse_number(out);
      return parse_word(out);
  }
}

void PatternParser::parse_group(Pattern& out) {
  in_.advance();
  parse_pattern(out);
  in_.expect(")");
}

void PatternParser::parse_word(Pattern& out) {
  begin<form::Any>(out);
  const std::string_view word = in_.take_word();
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
  in_.move_to(out.offset);
  if (word == "NaN" || word == "Infinity") return parse_number(out);
  in_.fail_expecting("a value", word.empty()
                                    ? "_ matches any value"
                                    : "put a string in double quotes, or write /text/ to search inside strings");
}

const engine::Tree* PatternParser::take_variable(form::Variable& variable) {
  const std::size_t start = in_.offset();
  variable.name = in_.take_variable();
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

// When this is called, `out` is a comparison that has only its relation.
void PatternParser::parse_compared_variable(Pattern& out) {
  const std::size_t start = in_.offset();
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
  if (++optional_parts_ > kMaxOptionalParts) in_.fail("a pattern can have 500 optional parts at most");
}

void PatternParser::parse_item(Container& container) {
  if (in_.take("+")) return parse_addition(container, EditForm::value);
  const bool is_removed = take_removal_sign();
  Pattern& out = container.add_item();
  parse_pattern(out);
  if (is_removed) add_removal(out);
  if (!in_.take("?")) return;
  count_optional_part();
  form::Optional optional;
  std::swap(*optional.operand, out);
  out.offset = optional.operand->offset;
  out.form = std::move(optional);
}

// Also takes the ? that may follow the member's key.
form::Member& PatternParser::add_parsed_member(Container& container, Presence presence, Pattern&& key) {
  if (in_.take("?")) {
    if (presence == Presence::forbidden)
      throw SyntaxError(in_.offset() - 1, "a member cannot be both ruled out and optional");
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
  for (in_.advance(); in_.peek() != '/'; in_.advance()) {
    if (in_.at_end())
      throw SyntaxError(out.offset, "the regular expression has no closing /", "write \\/ for a slash inside");
    if (in_.peek() == '\\' && in_.peek(1) == '\\')
      source += in_.take_byte();
    else if (in_.peek() == '\\' && in_.peek(1) == '/')
      in_.advance();
    source += in_.peek();
  }
  in_.advance();
  re2::RE2::Options options;
  options.set_log_errors(false);
  options.set_case_sensitive(in_.peek() != 'i');
  if (in_.peek() == 'i') in_.advance();
  if (text::is_letter(in_.peek()))
    in_.fail("unknown regular expression flag", "the one flag is i; others go inside, as in /(?s)a.b/");
  regex.compiled = std::make_shared<const re2::RE2>(source, options);
  regex.written = in_.since(out.offset);
  if (!regex.compiled->ok()) {
    SyntaxError error(out.offset, "bad regular expression: " + regex.compiled->error(), "the syntax is RE2's");
    error.is_in_regex = true;
    throw std::move(error);
  }
}

void PatternParser::parse_comparison(Pattern& out) {
  auto& comparison = begin<form::Comparison>(out);
  const bool or_equal = in_.peek(1) == '=';
  if (in_.peek() == '<') {
    comparison.relation = or_equal ? Relation::less_equal : Relation::less;
  } else {
    comparison.relation = or_equal ? Relation::greater_equal : Relation::greater;
  }
  in_.advance(or_equal ? 2 : 1);
  in_.skip_space();
  if (in_.peek() == '$') return parse_compared_variable(out);
  if (in_.peek() == '"') {
    comparison.kind = Kind::string;
    comparison.text = in_.take_string();
  } else if (text::is_digit(in_.peek()) || in_.peek() == '-' || in_.peek() == 'I') {
    comparison.text = take_number();
  } else {
    in_.fail_expecting("a number, a string or a variable to compare with", "as in >100, >$x or <=\"2024-06\"");
  }
}

void PatternParser::parse_string(Pattern& out) {
  auto& literal = begin<form::Literal>(out);
  literal.text = in_.take_string();
}

void PatternParser::parse_number(Pattern& out) {
  auto& comparison = begin<form::Comparison>(out);
  comparison.text = take_number();
}

// Documents may hold the three numbers that JSON lacks, so patterns may too.
std::string_view PatternParser::take_number() {
  for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
    if (in_.take(word)) return word;
  }
  return in_.take_number();
}

void PatternParser::parse_list(Pattern& out, Kind kind, char close) {
  auto& container = begin<form::Container>(out);
  container.kind = kind;
  in_.advance();
  const char* const closer = kind == Kind::object ? "',' or '}'" : "',' or ']'";
  while (!in_.take({&close, 1})) {
    if (in_.at_end()) in_.fail_expecting(kind == Kind::object ? "'}'" : "']'", "close every bracket");
    if (kind == Kind::object) {
      parse_member(container);
    } else if (in_.take("...")) {
      add_gap(container);
    } else {
      parse_item(container);
    }
    if (in_.take(",") || in_.peek() == close) continue;
    in_.fail_expecting(closer, in_.peek() == '?' ? "an optional member has the ? after its key, as in {a?: 1}"
                                                 : "put commas between the parts, and close every bracket");
  }
  finish_container(out);
}

void PatternParser::parse_member(Container& object) {
  if (in_.take("...")) {
    object.is_open = true;
    return;
  }
  if (in_.take("+")) return parse_addition(object, EditForm::member);
  const bool is_removed = in_.take("-");
  const Presence presence = take_presence();
  engine::Subpattern key;
  parse_key(*key);
  form::Member& member = add_parsed_member(object, presence, std::move(*key));
  if (in_.take("=>"))
    throw SyntaxError(in_.offset() - 2, "expected ':' after the key", "to rename a key, write (\"old\" => \"new\"): _");
  if (!in_.take(":"))
    in_.fail_expecting("':' after the key", "write key: _ for any value, and put unusual keys in double quotes");
  parse_pattern(*member.value);
  if (is_removed) add_removal(*member.value);
}

void PatternParser::parse_key(Pattern& out) {
  in_.skip_space();
  if (text::is_one_of(in_.peek(), "\"$/(")) return parse_atom(out);
  begin<form::Any>(out);
  const std::string_view word = in_.take_word();
  if (word.empty())
    in_.fail_expecting("a key", "a key is a word, a \"string\", _, a $variable, a /regex/ or a (pattern)");
  if (word != "_") out.form = form::Literal{Kind::string, std::string(word)};
}

}  // namespace barq::query
