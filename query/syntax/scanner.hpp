// The one scanner of all query languages.
//
// The languages nest: a rule file holds patterns, a pattern holds the templates of its edits, and a template holds
// paths. So a parser owns no text. It borrows a scanner, reads as far as its language goes, and leaves the scanner
// there for the parser that called it:
//
//   cheap [-p] = {price: _ => [.cost, 1], id: _}
//   `- rule      `- pattern   |`- path    `- the pattern goes on
//                             `- template
//
// Every offset therefore counts from the start of what the user wrote, and an error passes through the outer parsers
// unchanged. While a parser lives it holds a `Scanner::Section`, which gives the scanner the rules of its language.
//
// A function named `peek` or `at` only looks. One named `take` moves past what it reads. All failures are SyntaxErrors.
#pragma once

#include <cassert>
#include <string>
#include <string_view>

#include "engine/base/function_ref.hpp"
#include "query/syntax/syntax_error.hpp"

namespace barq::query {

// What the scanner must know about the language that it is reading.
struct Language {
  const char* name = "query";  // Messages use the name, as in "the pattern ends early".
  // Parsing and evaluation recurse on a query's nesting, so the nesting has a limit, and a message for going past it.
  std::size_t max_depth = 0;
  const char* too_deep = "";
  bool may_have_comments = true;  // If this is false, a # starts no comment even in a rule file.
};

class Scanner {
  struct Context {
    Language language = {};
    std::size_t depth = 0;
    bool has_comments = false;
  };

 public:
  // Makes the scanner read a language for as long as the section lives. Each section counts its own depth.
  class Section {
   public:
    Section(Scanner& in, const Language& language) : in_(in), outer_(in.context_) {
      in.context_ = {language, 0, outer_.has_comments && language.may_have_comments};
    }
    Section(const Section&) = delete;
    Section& operator=(const Section&) = delete;
    ~Section() { in_.context_ = outer_; }

   private:
    Scanner& in_;
    Context outer_;
  };

  // The text must outlive the scanner. A copy of a scanner is a bookmark, from which the text can be read again.
  explicit Scanner(std::string_view text) : text_(text) {}
  // A scanner for only this stretch of the text, whose offsets still count from the start of the whole text.
  Scanner stretch(std::size_t begin, std::size_t end) const;

  std::size_t offset() const { return at_; }
  bool at_end() const { return at_ == text_.size(); }
  std::string_view rest() const { return text_.substr(at_); }
  // The text from an earlier offset up to the present one.
  std::string_view since(std::size_t start) const { return text_.substr(start, at_ - start); }
  // Gives NUL past the end of the text.
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  bool at(std::string_view token) const { return rest().starts_with(token); }
  void advance(std::size_t bytes = 1) { move_to(at_ + bytes); }
  void move_to(std::size_t offset) {
    assert(offset <= text_.size());
    at_ = offset;
  }

  // From here on, a # and the rest of its line count as white space, as they do in a rule file.
  void allow_comments() { context_.has_comments = true; }
  bool has_comments() const { return context_.has_comments; }
  void skip_space();
  // Skips white space, and then takes the token if it comes next. No other `take` skips white space.
  bool take(std::string_view token);
  // Takes the token as `take` does, and fails if it is not there.
  void expect(std::string_view token, std::string_view hint = {});

  char take_byte();
  std::string_view take_while(engine::FunctionRef<bool(char)> is_wanted);
  // A name has letters, digits and _, and starts with no digit. The result is empty if no name starts there.
  std::string_view peek_name(std::size_t ahead = 0) const;
  // A word is a key without quotes. Unlike a name, it may start with a digit, and may have hyphens after its start.
  std::string_view take_word();
  // Takes a name, with the $ before it if there is one, and gives the name.
  std::string_view take_variable();
  // Numbers are written as in JSON. The first function gives an empty text for a bad one, and the second fails.
  std::string_view peek_number() const;
  std::string_view take_number();

  // The scanner must be at a quote. Calls `take_some` until the same quote comes next, and takes that too.
  void take_quoted(std::string_view what, engine::FunctionRef<void()> take_some, std::string_view hint = {});
  // Takes a string as JSON writes it, or the same in single quotes, and gives its decoded text.
  std::string take_string(bool allows_lone_surrogates = true);
  // The scanner must be at a backslash in a string. Of the two quotes, only the string's own can be escaped.
  char32_t take_escape(char quote, std::string_view hint, bool allows_lone_surrogates = true);
  // The scanner must be at the & of an XML reference. The forbidden references are those that barq reads in documents
  // although XML 1.0 rules them out, such as &#1;.
  char32_t take_reference(bool allows_forbidden);

  // Fails if the section is then deeper than its language allows, by more than `spare` levels.
  void go_deeper(std::size_t spare = 0);
  void go_up(std::size_t levels = 1) {
    assert(levels <= context_.depth);
    context_.depth -= levels;
  }

  // Checks the rest of the text. Only the parser that starts on a text needs to call this.
  void require_utf8() const;
  // Both report the present offset.
  [[noreturn]] void fail(std::string_view cause, std::string_view hint = {}) const;
  [[noreturn]] void fail_expecting(std::string_view what, std::string_view hint = {}) const;

 private:
  std::string_view text_;
  std::size_t at_ = 0;
  Context context_;
};

}  // namespace barq::query
