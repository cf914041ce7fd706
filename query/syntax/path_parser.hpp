// The parser of JSONPath: recursive descent over the grammar of RFC 9535. Filters are parsed in path_filters.cpp.
//
// A path that starts with a dot in place of the $ is in jq's style. It may also have `.` alone, `.[0]`, `[]`, `."a b"`,
// and a hyphen inside a name.
#pragma once

#include "query/syntax/path.hpp"
#include "query/syntax/scanner.hpp"

namespace barq::query {

// Whether a query is a path, and no pattern.
bool starts_as_path(std::string_view text);

// Each function of the parser throws SyntaxError.
class PathParser {
 public:
  explicit PathParser(Scanner& in);

  // Reads a path inside another language, and stops where no segment follows.
  Path parse_embedded();
  // Reads all the rest of the text as one path.
  Path parse_all();
  // Reads all the rest of the text too, unless => follows the path: then it stops before the =>.
  Path parse_up_to_edit();

 private:
  void parse_segments(Path& path);
  void parse_segment(PathSegment& segment);
  void parse_after_dot(PathSegment& segment);
  void parse_brackets(PathSegment& segment);
  void parse_selector(Selector& selector);
  void parse_index_or_slice(Selector& selector);
  std::optional<std::int64_t> take_integer();
  // Half of a surrogate pair is allowed in jq's style, so that every key of a document can be named.
  std::string take_string() { return in_.take_string(is_jq_style_); }
  void require_end();

  // Expressions are built in place, which keeps the frames of this recursion small.
  void parse_filter(Selector& selector);
  void parse_chain(Expression& out, Expression::Type type);
  void parse_test(Expression& out);
  void parse_operand(Expression& out);
  void parse_query(Expression& out);
  void parse_function(Expression& out, std::string_view name);
  void parse_argument(Expression& function, std::string_view name);
  void take_literal(Expression& out);
  std::optional<Expression::Sign> take_sign();
  void require_test(Expression& operand, std::size_t offset) const;
  void require_value(const Expression& operand, std::size_t offset) const;

  Scanner& in_;
  Scanner::Section section_;
  std::size_t start_;  // The offsets of segments count from this offset, at which the path starts.
  bool is_jq_style_ = false;
  PathFilter* filter_ = nullptr;  // This is the innermost filter that is being parsed.
};

// Writes, in jq's style, the segment that selects the members of this name.
std::string name_segment(std::string_view name);

}  // namespace barq::query
