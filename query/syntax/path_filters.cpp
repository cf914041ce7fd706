// The expressions in a path's filters, and the rules of RFC 9535 on their types.
#include <re2/re2.h>

#include <algorithm>

#include "engine/text/ascii.hpp"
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
  in_.advance();
  parse_chain(filter->test, Expression::Type::any_of);
  filter_ = outer;
}

void PathParser::parse_chain(Expression& out, Expression::Type type) {
  const bool is_outer = type == Expression::Type::any_of;
  const auto parse_one = [&](Expression& operand) {
    return is_outer ? parse_chain(operand, Expression::Type::all_of) : parse_test(operand);
  };
  parse_one(out);
  if (!in_.take(is_outer ? "||" : "&&")) return;
  enclose(out, type);
  do {
    parse_one(out.operands.emplace_back());
  } while (in_.take(is_outer ? "||" : "&&"));
}

void PathParser::parse_test(Expression& out) {
  in_.go_deeper();
  const bool is_negated = in_.take("!");
  if (in_.take("(")) {
    parse_chain(out, Expression::Type::any_of);
    in_.expect(")", "join tests with && or ||, and compare with ==");
  } else {
    in_.skip_space();
    const std::size_t left_offset = in_.offset();
    parse_operand(out);
    if (const auto sign = is_negated ? std::nullopt : take_sign()) {
      require_value(out, left_offset);
      enclose(out, Expression::Type::comparison);
      out.sign = *sign;
      in_.skip_space();
      const std::size_t right_offset = in_.offset();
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
  in_.go_up();
}

std::optional<Expression::Sign> PathParser::take_sign() {
  using enum Expression::Sign;
  constexpr std::pair<std::string_view, Expression::Sign> kSigns[] = {
      {"==", equal}, {"!=", unequal}, {"<=", less_equal}, {">=", greater_equal}, {"<", less}, {">", greater}};
  for (const auto& [token, sign] : kSigns) {
    if (in_.take(token)) return sign;
  }
  if (in_.take("=~")) throw SyntaxError(in_.offset() - 2, "there is no =~", "write search(@.name, 'regex')");
  return std::nullopt;
}

// Every query is parsed as `first`. One that stands where a test is needed asks whether it selects anything.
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
  if (in_.peek() == '@' || in_.peek() == '$') return parse_query(out);
  const std::string_view name = in_.peek_name();
  if (!name.empty() && in_.peek(name.size()) == '(') return parse_function(out, name);
  take_literal(out);
}

void PathParser::take_literal(Expression& out) {
  out.type = Expression::Type::literal;
  if (in_.peek() == '"' || in_.peek() == '\'') {
    out.kind = engine::Kind::string;
    out.text = take_string();
    return;
  }
  if (text::is_digit(in_.peek()) || in_.peek() == '-') {
    out.kind = engine::Kind::number;
    out.text = in_.take_number();
    return;
  }
  for (const std::string_view word : {"true", "false", "null"}) {
    if (!in_.take(word)) continue;
    out.kind = word == "null" ? engine::Kind::null : engine::Kind::boolean;
    out.text = word;
    return;
  }
  in_.fail_expecting("a query, a literal or a function", "the child that is tested is @, as in [?@.name == 'a']");
}

void PathParser::parse_query(Expression& out) {
  out.type = Expression::Type::first;
  out.query = filter_->queries.size();
  // The filters inside the query have lists of their own, so this reference stays valid while they are parsed.
  FilterQuery& query = filter_->queries.emplace_back();
  query.is_absolute = in_.peek() == '$';
  if (query.is_absolute && text::is_letter(in_.peek(1)))
    in_.fail("a path has no variables", "a pattern takes them, as in --at '.items[]' '{n: >$least, ...}'");
  in_.advance();
  parse_segments(query.path);
  filter_->uses_record = filter_->uses_record || query.is_absolute || uses_record(query.path);
}

void PathParser::parse_function(Expression& out, std::string_view name) {
  const auto* known = std::ranges::find(kPathFunctions, name, [](const auto& function) { return function.first; });
  if (known == std::end(kPathFunctions))
    in_.fail("unknown function", "there are length, count, value, match and search");
  in_.go_deeper();
  out.type = known->second;
  in_.advance(name.size() + 1);
  parse_argument(out, name);
  if (out.is_logical()) {
    if (!in_.take(",")) in_.fail_expecting("',' and a regular expression", "as in search(@.name, 'a.*b')");
    const std::size_t offset = in_.offset();
    parse_argument(out, name);
    const Expression& regex = out.operands[1];
    if (regex.type == Expression::Type::literal && regex.kind == engine::Kind::string)
      out.regex = compile_i_regexp(regex.text);
    if (out.regex && !out.regex->ok())
      throw SyntaxError(offset, "RE2 cannot run this expression: " + out.regex->error());
  }
  in_.expect(")");
  in_.go_up();
}

void PathParser::parse_argument(Expression& function, std::string_view name) {
  in_.skip_space();
  const std::size_t offset = in_.offset();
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
