#include "query/syntax/path_parser.hpp"

#include <algorithm>
#include <charconv>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"

namespace barq::query {
namespace {

bool starts_bare_name(char c) { return text::is_letter(c) || c == '_' || (c & 0x80) != 0; }

Selector name_selector(std::string name) {
  const engine::Symbol key = engine::make_symbol(engine::Kind::key, name);
  return {Selector::Type::name, std::move(name), key};
}

}  // namespace

bool starts_as_path(std::string_view text) {
  if (!text.starts_with('$')) return text.starts_with('.');
  return text.size() == 1 || text::is_one_of(text[1], ".[") || text::is_space(text[1]);
}

std::string name_segment(std::string_view name) {
  const auto is_plain = [](char c) { return text::is_letter(c) || text::is_digit(c) || c == '_' || c == '-'; };
  std::string segment = ".";
  if (!name.empty() && starts_bare_name(name[0]) && std::ranges::all_of(name, is_plain)) return segment.append(name);
  text::append_json_string(segment, name);
  return segment;
}

PathParser::PathParser(Scanner& in)
    : in_(in),
      section_(in, {"path", kMaxPathDepth, "the path has more than 1000 segments and levels of nesting"}),
      start_(in.offset()) {}

Path PathParser::parse_embedded() {
  if (!text::is_one_of(in_.peek(), "$."))
    in_.fail_expecting("a path", "a path starts with . or $, as in .items[0].name");
  is_jq_style_ = in_.peek() == '.';
  const bool is_lone_dot = is_jq_style_ && (in_.rest().size() == 1 || text::is_one_of(in_.peek(1), " \t\r\n]#,})?="));
  if (!is_jq_style_ || is_lone_dot) in_.advance();
  Path path;
  if (!is_lone_dot) parse_segments(path);
  path.text = in_.since(start_);
  return path;
}

Path PathParser::parse_all() {
  in_.require_utf8();
  Path path = parse_embedded();
  require_end();
  return path;
}

Path PathParser::parse_up_to_edit() {
  in_.require_utf8();
  Path path = parse_embedded();
  if (!Scanner(in_).take("=>")) require_end();
  return path;
}

// What stands after a path is mostly jq that barq writes in another way, so the hints translate it.
void PathParser::require_end() {
  if (is_jq_style_ || in_.has_comments()) in_.skip_space();
  if (in_.at_end()) return;
  const std::string_view rest = text::trimmed(in_.rest());
  const char* hint = "put an unusual name in quotes, as in ['a b']";
  if (rest.empty()) hint = "RFC 9535 allows no white space after a path";
  if (rest.starts_with('|')) hint = "for .a | .b write .a.b, and for select(.n > 1) write [?@.n > 1]";
  if (rest.starts_with('?')) hint = "no ? is needed: what is not there is not selected";
  if (rest.starts_with(',')) hint = "several names go in brackets, as in ['a','b']; or give each path with -e";
  if (rest.starts_with('/')) hint = "the query comes before the files; XPath goes after -x";
  if (rest.starts_with("// ")) hint = "a default goes in a template, as in --emit '.a ?\? 0'";
  if (rest.find_first_of("=<>!") == 0)
    hint = "a test goes in a filter, as in .items[?@.n > 1], or in a pattern: {n: >1, ...}";
  if (rest.starts_with("|=") || (rest.starts_with('=') && !rest.starts_with("==")))
    hint = "to change a value, write .a => 1; to add one, --root '{+a: 1, ...}'";
  in_.fail("expected '.', '[' or the end of the path", hint);
}

// White space may stand before a segment, but that after the last segment is no part of the path.
void PathParser::parse_segments(Path& path) {
  std::size_t end = in_.offset();
  // Three dots are no segment: in a template, they make a list.
  for (in_.skip_space(); text::is_one_of(in_.peek(), ".[") && !in_.at("..."); in_.skip_space()) {
    in_.go_deeper();
    PathSegment& segment = path.segments.emplace_back();
    segment.begin = in_.offset() - start_;
    parse_segment(segment);
    end = in_.offset();
    segment.end = end - start_;
  }
  in_.move_to(end);
  in_.go_up(path.segments.size());
}

void PathParser::parse_segment(PathSegment& segment) {
  if (in_.peek() == '[') return parse_brackets(segment);
  segment.is_descendant = in_.peek(1) == '.';
  in_.advance(segment.is_descendant ? 2 : 1);
  if (in_.peek() == '[' && (segment.is_descendant || is_jq_style_)) return parse_brackets(segment);
  parse_after_dot(segment);
}

void PathParser::parse_after_dot(PathSegment& segment) {
  if (in_.peek() == '*') {
    in_.advance();
    segment.selectors.emplace_back();
    return;
  }
  if (in_.peek() == '"' && is_jq_style_) return segment.selectors.push_back(name_selector(take_string()));
  if (!starts_bare_name(in_.peek())) {
    const char* hint = "put an unusual name in quotes, as in ['a b']";
    if (segment.is_descendant) hint = "..name finds a name at any depth, and ..* every value below";
    if (text::is_digit(in_.peek())) hint = "an index goes in brackets, as in [0], and such a name in quotes too: ['0']";
    if (in_.peek() == '[') hint = "leave out the dot before the bracket";
    if (in_.peek() == '/') hint = "the query comes before the files; XPath goes after -x";
    in_.fail_expecting("a name or *", hint);
  }
  const auto is_in_bare_name = [&](char c) {
    return starts_bare_name(c) || text::is_digit(c) || (is_jq_style_ && c == '-');
  };
  segment.selectors.push_back(name_selector(std::string(in_.take_while(is_in_bare_name))));
}

void PathParser::parse_brackets(PathSegment& segment) {
  in_.advance();
  if (is_jq_style_ && in_.take("]")) {
    segment.selectors.emplace_back();
    return;
  }
  do {
    in_.skip_space();
    parse_selector(segment.selectors.emplace_back());
  } while (in_.take(","));
  if (in_.take("]")) return;
  in_.fail_expecting("',' or ']'",
                     segment.selectors.back().filter ? "join tests with && or ||, and compare with ==" : "");
}

void PathParser::parse_selector(Selector& selector) {
  if (in_.peek() == '"' || in_.peek() == '\'') {
    selector = name_selector(take_string());
  } else if (in_.peek() == '*') {
    in_.advance();
  } else if (in_.peek() == '?') {
    parse_filter(selector);
  } else if (text::is_digit(in_.peek()) || in_.peek() == '-' || in_.peek() == ':') {
    parse_index_or_slice(selector);
  } else {
    in_.fail_expecting("a selector", in_.peek() == ']'
                                         ? "write [*] for all children; [] works only without the $"
                                         : "a selector is a 'name', *, an index, a slice such as 1:3, or ?TEST");
  }
}

void PathParser::parse_index_or_slice(Selector& selector) {
  selector.type = Selector::Type::index;
  selector.start = take_integer();
  if (!in_.take(":")) return;
  selector.type = Selector::Type::slice;
  selector.end = take_integer();
  if (in_.take(":")) selector.step = take_integer().value_or(1);
}

std::optional<std::int64_t> PathParser::take_integer() {
  constexpr std::int64_t kLargest = (std::int64_t{1} << 53) - 1;
  in_.skip_space();
  if (in_.peek() != '-' && !text::is_digit(in_.peek())) return std::nullopt;
  const char* const first = in_.rest().begin();
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(first, in_.rest().end(), number);
  if (error == std::errc::invalid_argument || (first[number <= 0 && *first == '-' ? 1 : 0] == '0' && end - first > 1))
    in_.fail("bad index", "write a whole number with no leading zero; -1 is the last item");
  if (error != std::errc() || number > kLargest || number < -kLargest) in_.fail("the index is beyond 2^53 - 1");
  in_.advance(static_cast<std::size_t>(end - first));
  return number;
}

}  // namespace barq::query
