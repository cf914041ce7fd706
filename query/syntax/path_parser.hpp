// Recursive descent over the grammar of RFC 9535. Filters are parsed in path_filters.cpp.
//
// A path that starts with a dot in place of the $ may also have jq's habits: `.` alone, `.[0]`, `[]`, `."a b"`, and a
// hyphen inside a name. All of it throws SyntaxError.
#pragma once

#include "query/syntax/path.hpp"
#include "query/syntax/syntax_error.hpp"

namespace barq::query {

// Whether a query is a path, and no pattern.
bool starts_as_path(std::string_view text);

class PathParser {
 public:
  // In a rule file, comments may stand wherever white space may, and after the path.
  PathParser(std::string_view text, bool has_comments) : text_(text), has_comments_(has_comments) {}

  Path parse_all();
  // The same, unless => follows: then it stops after that.
  Path parse_up_to_edit(bool& has_edit);
  // Stops where no segment follows.
  Path parse_start();
  std::size_t offset() const { return at_; }

 private:
  void parse_segments(Path& path);
  void parse_segment(PathSegment& segment);
  void parse_after_dot(PathSegment& segment);
  void parse_brackets(PathSegment& segment);
  void parse_selector(Selector& selector);
  void parse_index_or_slice(Selector& selector);
  std::optional<std::int64_t> take_integer();
  std::string take_string();
  char32_t take_escape(char quote);
  [[noreturn]] void fail_after_path() const;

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

  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  bool at_end() const { return at_ == text_.size(); }
  void skip_space();
  // Takes the token, and the white space before it, or neither.
  bool take(std::string_view token);
  void go_deeper();
  [[noreturn]] void fail(const char* cause, const char* hint = "") const;
  [[noreturn]] void fail_expecting(const char* what, const char* hint = "") const;

  std::string_view text_;
  bool has_comments_;
  bool has_habits_ = false;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  PathFilter* filter_ = nullptr;  // The innermost one that is being parsed.
};

// The segment that selects the members of this name, in jq's manner.
std::string name_segment(std::string_view name);

}  // namespace barq::query
