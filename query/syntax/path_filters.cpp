// The expressions in a path's filters, and the rules of RFC 9535 on their types.
#include <re2/re2.h>

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/numbers.hpp"
#include "query/syntax/i_regexp.hpp"
#include "query/syntax/path_parser.hpp"

namespace barq::query {
namespace {

constexpr std::pair<std::string_view, Expression::Type> kPathFunctions[] = {{"length", Expression::Type::length},
                                                                            {"count", Expression::Type::count},
                                                                            {"value", Expression::Type::value},
                                                                            {"match", Expression::Type::match},
                                                                            {"search", Expression::Type::search}};

bool names_one_node(const Path& path) {
  return std::ranges::all_of(path.segments, [](const PathSegment& segment) {
    const Selector::Type type = segment.selectors[0].type;
    return !segment.is_descendant && segment.selectors.size() == 1 &&
           (type == Selector::Type::name || type == Selector::Type::index);
  });
}

// Makes the expression the first operand of a new one.
void enclose(Expression& expression, Expression::Type type) {
  std::vector<Expression> operands;
  operands.push_back(std::move(expression));
  expression = {type, std::move(operands)};
}

bool may_be_container(const Expression& operand) {
  return operand.type == Expression::Type::first || operand.type == Expression::Type::value;
}

}  // namespace

void PathParser::parse_filter(Selector& selector) {
  const auto filter = std::make_shared<PathFilter>();
  selector.type = Selector::Type::filter;
  selector.filter = filter;
  PathFilter* const outer = std::exchange(filter_, filter.get());
  ++at_;
  parse_chain(filter->test, Expression::Type::any_of);
  filter_ = outer;
}

void PathParser::parse_chain(Expression& out, Expression::Type type) {
  const bool is_outer = type == Expression::Type::any_of;
  const auto parse_one = [&](Expression& operand) {
    return is_outer ? parse_chain(operand, Expression::Type::all_of) : parse_test(operand);
  };
  parse_one(out);
  if (!take(is_outer ? "||" : "&&")) return;
  enclose(out, type);
  do {
    parse_one(out.operands.emplace_back());
  } while (take(is_outer ? "||" : "&&"));
}

void PathParser::parse_test(Expression& out) {
  go_deeper();
  const bool is_negated = take("!");
  if (take("(")) {
    parse_chain(out, Expression::Type::any_of);
    skip_space();
    if (!take(")")) fail_expecting("')'", "join tests with && or ||, and compare with ==");
  } else {
    skip_space();
    const std::size_t left_offset = at_;
    parse_operand(out);
    if (const auto sign = is_negated ? std::nullopt : take_sign()) {
      require_value(out, left_offset);
      enclose(out, Expression::Type::comparison);
      out.sign = *sign;
      skip_space();
      const std::size_t right_offset = at_;
      parse_operand(out.operands.emplace_back());
      require_value(out.operands[1], right_offset);
      if (std::ranges::all_of(out.operands, may_be_container)) {
        for (const Expression& operand : out.operands) filter_->queries[operand.query].needs_equality = true;
      }
    } else {
      require_test(out, left_offset);
    }
  }
  if (is_negated) enclose(out, Expression::Type::negation);
  --depth_;
}

std::optional<Expression::Sign> PathParser::take_sign() {
  using enum Expression::Sign;
  constexpr std::pair<std::string_view, Expression::Sign> kSigns[] = {
      {"==", equal}, {"!=", unequal}, {"<=", less_equal}, {">=", greater_equal}, {"<", less}, {">", greater}};
  for (const auto& [token, sign] : kSigns) {
    if (take(token)) return sign;
  }
  if (take("=~")) throw SyntaxError(at_ - 2, "there is no =~", "write search(@.name, 'regex')");
  return std::nullopt;
}

// A query stands as `first` until its place shows what is asked of it.
void PathParser::require_test(Expression& operand, std::size_t offset) const {
  if (operand.type == Expression::Type::first) operand.type = Expression::Type::exists;
  if (!operand.is_logical()) throw SyntaxError(offset, "this is a value, and no test", "compare it with something");
}

void PathParser::require_value(const Expression& operand, std::size_t offset) const {
  if (operand.is_logical())
    throw SyntaxError(offset, "this is a test, and has no value", "use it by itself, or after !");
  if (operand.type == Expression::Type::first && !names_one_node(filter_->queries[operand.query].path)) {
    throw SyntaxError(offset, "this query can select several nodes, so it has no one value",
                      "test each of them in a filter of its own, as in @.tags[?@ == 'a']");
  }
}

void PathParser::parse_operand(Expression& out) {
  if (peek() == '@' || peek() == '$') return parse_query(out);
  std::size_t size = 0;
  while (text::is_letter(peek(size)) || peek(size) == '_' || (size > 0 && text::is_digit(peek(size)))) ++size;
  if (size > 0 && peek(size) == '(') return parse_function(out, text_.substr(at_, size));
  take_literal(out);
}

void PathParser::take_literal(Expression& out) {
  out.type = Expression::Type::literal;
  if (peek() == '"' || peek() == '\'') {
    out.kind = engine::Kind::string;
    out.text = take_string();
    return;
  }
  if (text::is_digit(peek()) || peek() == '-') {
    const char* end = text::skip_json_number(text_.data() + at_, text_.data() + text_.size());
    if (end == nullptr) fail("bad number", "numbers are written as in JSON: 7, -0.5, 1e3");
    out.kind = engine::Kind::number;
    out.text = {text_.data() + at_, end};
    at_ += out.text.size();
    return;
  }
  for (const std::string_view word : {"true", "false", "null"}) {
    if (!take(word)) continue;
    out.kind = word == "null" ? engine::Kind::null : engine::Kind::boolean;
    out.text = word;
    return;
  }
  fail_expecting("a query, a literal or a function", "the child that is tested is @, as in [?@.name == 'a']");
}

void PathParser::parse_query(Expression& out) {
  out.type = Expression::Type::first;
  out.query = filter_->queries.size();
  // The filters inside it have lists of their own, so this one does not move meanwhile.
  FilterQuery& query = filter_->queries.emplace_back();
  query.is_absolute = peek() == '$';
  if (query.is_absolute && text::is_letter(peek(1)))
    fail("a path has no variables", "a pattern takes them, as in --at '.items[]' '{n: >$least, ...}'");
  ++at_;
  parse_segments(query.path);
  filter_->uses_record = filter_->uses_record || query.is_absolute || uses_record(query.path);
}

void PathParser::parse_function(Expression& out, std::string_view name) {
  const auto* known = std::ranges::find(kPathFunctions, name, [](const auto& function) { return function.first; });
  if (known == std::end(kPathFunctions)) fail("unknown function", "there are length, count, value, match and search");
  go_deeper();
  out.type = known->second;
  at_ += name.size() + 1;
  parse_argument(out, name);
  if (out.is_logical()) {
    if (!take(",")) fail_expecting("',' and a regular expression", "as in search(@.name, 'a.*b')");
    const std::size_t offset = at_;
    parse_argument(out, name);
    const Expression& regex = out.operands[1];
    if (regex.type == Expression::Type::literal && regex.kind == engine::Kind::string)
      out.regex = compile_i_regexp(regex.text);
    if (out.regex && !out.regex->ok())
      throw SyntaxError(offset, "RE2 cannot run this expression: " + out.regex->error());
  }
  if (!take(")")) fail_expecting("')'");
  --depth_;
}

void PathParser::parse_argument(Expression& function, std::string_view name) {
  skip_space();
  const std::size_t offset = at_;
  Expression& argument = function.operands.emplace_back();
  parse_operand(argument);
  if (!function.has_query()) return require_value(argument, offset);
  if (argument.type != Expression::Type::first)
    throw SyntaxError(offset, std::string(name) + "() takes a query", "as in count(@.items[*])");
  function.query = argument.query;
  filter_->queries[function.query].needs_count = true;
  function.operands.clear();
}

}  // namespace barq::query
