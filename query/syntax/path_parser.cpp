#include "query/syntax/path_parser.hpp"

#include <algorithm>
#include <charconv>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"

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

void PathParser::fail(const char* cause, const char* hint) const { throw SyntaxError(at_, cause, hint); }

void PathParser::fail_expecting(const char* what, const char* hint) const {
  throw SyntaxError(at_, std::string(at_end() ? "the path ends early: expected " : "expected ").append(what), hint);
}

void PathParser::skip_space() {
  while (text::is_space(peek()) || (has_comments_ && peek() == '#')) {
    at_ = peek() == '#' ? std::min(text_.find('\n', at_), text_.size()) : at_ + 1;
  }
}

bool PathParser::take(std::string_view token) {
  const std::size_t start = at_;
  skip_space();
  const bool is_there = text_.substr(at_).starts_with(token);
  at_ = is_there ? at_ + token.size() : start;
  return is_there;
}

void PathParser::go_deeper() {
  if (++depth_ > kMaxPathDepth) fail("the path has more than 1000 segments and levels of nesting");
}

Path PathParser::parse_all() {
  Path path = parse_start();
  if (has_habits_ || has_comments_) skip_space();
  if (!at_end()) fail_after_path();
  return path;
}

Path PathParser::parse_up_to_edit(bool& has_edit) {
  Path path = parse_start();
  has_edit = take("=>");
  return has_edit ? path : parse_all();
}

Path PathParser::parse_start() {
  at_ = text::find_bad_utf8(text_);
  if (!at_end()) fail("the path is not valid UTF-8");
  at_ = 0;
  if (peek() != '$' && peek() != '.') fail_expecting("a path", "a path starts with . or $, as in .items[0].name");
  has_habits_ = peek() == '.';
  const bool is_record = has_habits_ && (at_ + 1 == text_.size() || text::is_one_of(peek(1), " \t\r\n]#,})?="));
  if (!has_habits_ || is_record) ++at_;
  Path path;
  if (!is_record) parse_segments(path);
  path.text = text_.substr(0, at_);
  return path;
}

// What follows is mostly jq that barq writes in another way.
void PathParser::fail_after_path() const {
  const std::string_view rest = text::trimmed(text_.substr(at_));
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
  fail("expected '.', '[' or the end of the path", hint);
}

void PathParser::parse_segments(Path& path) {
  const std::size_t outer_depth = depth_;
  while (take(".") || take("[")) {
    --at_;
    // In a template, that makes a list.
    if (text_.substr(at_).starts_with("...")) break;
    go_deeper();
    PathSegment& segment = path.segments.emplace_back();
    segment.begin = at_;
    parse_segment(segment);
    segment.end = at_;
  }
  depth_ = outer_depth;
}

void PathParser::parse_segment(PathSegment& segment) {
  if (peek() == '[') return parse_brackets(segment);
  segment.is_descendant = peek(1) == '.';
  at_ += segment.is_descendant ? 2 : 1;
  if (peek() == '[' && (segment.is_descendant || has_habits_)) return parse_brackets(segment);
  parse_after_dot(segment);
}

void PathParser::parse_after_dot(PathSegment& segment) {
  if (peek() == '*') {
    ++at_;
    segment.selectors.emplace_back();
    return;
  }
  if (peek() == '"' && has_habits_) return segment.selectors.push_back(name_selector(take_string()));
  if (!starts_bare_name(peek())) {
    const char* hint = "put an unusual name in quotes, as in ['a b']";
    if (segment.is_descendant) hint = "..name finds a name at any depth, and ..* every value below";
    if (text::is_digit(peek())) hint = "an index goes in brackets, as in [0], and such a name in quotes too: ['0']";
    if (peek() == '[') hint = "leave out the dot before the bracket";
    if (peek() == '/') hint = "the query comes before the files; XPath goes after -x";
    fail_expecting("a name or *", hint);
  }
  const std::size_t start = at_;
  while (starts_bare_name(peek()) || text::is_digit(peek()) || (has_habits_ && peek() == '-')) ++at_;
  segment.selectors.push_back(name_selector(std::string(text_.substr(start, at_ - start))));
}

void PathParser::parse_brackets(PathSegment& segment) {
  ++at_;
  if (has_habits_ && take("]")) {
    segment.selectors.emplace_back();
    return;
  }
  do {
    skip_space();
    parse_selector(segment.selectors.emplace_back());
  } while (take(","));
  if (take("]")) return;
  skip_space();
  fail_expecting("',' or ']'", segment.selectors.back().filter ? "join tests with && or ||, and compare with ==" : "");
}

void PathParser::parse_selector(Selector& selector) {
  if (peek() == '"' || peek() == '\'') {
    selector = name_selector(take_string());
  } else if (peek() == '*') {
    ++at_;
  } else if (peek() == '?') {
    parse_filter(selector);
  } else if (text::is_digit(peek()) || peek() == '-' || peek() == ':') {
    parse_index_or_slice(selector);
  } else {
    fail_expecting("a selector", peek() == ']' ? "write [*] for all children; [] works only without the $"
                                               : "a selector is a 'name', *, an index, a slice such as 1:3, or ?TEST");
  }
}

void PathParser::parse_index_or_slice(Selector& selector) {
  selector.type = Selector::Type::index;
  selector.start = take_integer();
  if (!take(":")) return;
  selector.type = Selector::Type::slice;
  selector.end = take_integer();
  if (take(":")) selector.step = take_integer().value_or(1);
}

std::optional<std::int64_t> PathParser::take_integer() {
  constexpr std::int64_t kLargest = (std::int64_t{1} << 53) - 1;
  skip_space();
  if (peek() != '-' && !text::is_digit(peek())) return std::nullopt;
  const char* const first = text_.data() + at_;
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(first, text_.data() + text_.size(), number);
  if (error == std::errc::invalid_argument || (first[number <= 0 && *first == '-' ? 1 : 0] == '0' && end - first > 1))
    fail("bad index", "write a whole number with no leading zero; -1 is the last item");
  if (error != std::errc() || number > kLargest || number < -kLargest) fail("the index is beyond 2^53 - 1");
  at_ += static_cast<std::size_t>(end - first);
  return number;
}

std::string PathParser::take_string() {
  const std::size_t start = at_;
  const char quote = peek();
  std::string decoded;
  for (++at_; peek() != quote;) {
    if (at_end()) throw SyntaxError(start, "the string has no closing quote");
    if (static_cast<unsigned char>(peek()) < 0x20)
      fail("control character in a string", "write it as \\n, \\t or \\u0000");
    if (peek() == '\\') {
      text::append_utf8(decoded, take_escape(quote));
    } else {
      decoded += text_[at_++];
    }
  }
  ++at_;
  return decoded;
}

// Only the string's own kind of quote can be escaped. Half of a surrogate pair is allowed among the habits, so that
// every key of a document can be named.
char32_t PathParser::take_escape(char quote) {
  if (peek(1) == quote) {
    at_ += 2;
    return static_cast<char32_t>(quote);
  }
  const char* next = text_.data() + at_;
  const char32_t code = text::read_json_escape(next, text_.data() + text_.size());
  if (code == text::kNoCodePoint || peek(1) == '"' || (text::is_surrogate(code) && !has_habits_))
    fail("bad escape in a string", "strings are written as in JSON; \\\\ is a backslash");
  at_ = static_cast<std::size_t>(next - text_.data());
  return code;
}

}  // namespace barq::query
