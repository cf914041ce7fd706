// The errors of the library. It never prints and never exits.
#pragma once

#if __cplusplus < 202002L
#error "barq needs C++20: compile with -std=c++20"
#endif

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#define BARQ_API __attribute__((visibility("default")))

namespace barq {

// Lines and columns count from 1, columns in bytes of UTF-8. They are 0 where there is no such place.
struct Position {
  std::string file;
  std::uint64_t line = 0;
  std::uint64_t column = 0;
};

// what() is `file:line:column: cause`, without the parts that are unknown.
class BARQ_API Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause, const Position& position = {});

  const std::string& cause() const noexcept { return cause_; }
  const Position& position() const noexcept { return position_; }

 protected:
  Error(const std::string& message, std::string cause, Position position);

 private:
  std::string cause_;
  Position position_;
};

// A pattern, path or rule does not compile. what() goes on with its line, a caret under the place, and the hint.
class BARQ_API PatternError : public Error {
 public:
  PatternError(const std::string& cause, const Position& position, const std::string& source_line, std::string hint,
               std::string rule, std::string_view language = "pattern");

  const std::string& hint() const noexcept { return hint_; }
  const std::string& rule() const noexcept { return rule_; }

 private:
  std::string hint_;
  std::string rule_;
};

// An option has a bad value, or does not go with another, with the pattern or with an index.
class BARQ_API OptionError : public Error {
 public:
  using Error::Error;
};

// Some input cannot be read, is malformed, or is past a limit.
class BARQ_API InputError : public Error {
 public:
  using Error::Error;
};

// An index cannot be written, or is damaged or too new.
class BARQ_API IndexError : public Error {
 public:
  using Error::Error;
};

}  // namespace barq
