// The functions of templates. Each is one row of the table in functions.cpp, and nothing else names any of them.
#pragma once

#include "engine/value/accumulators.hpp"

namespace barq::query {

// Where the match is. The line and the path are known only to a function that has `needs_place`.
struct MatchPlace {
  std::string_view file;
  std::uint64_t line = 0;
  std::string_view path = {};
};

struct Function {
  enum class Argument : std::uint8_t { none, optional, required };

  std::string_view name;
  Argument argument = Argument::required;

  // A function has just one of these three: it computes from its argument, tells where the match is, or aggregates.
  engine::Value (*of_value)(const engine::Value&) = nullptr;
  engine::Value (*of_place)(const MatchPlace&) = nullptr;
  std::unique_ptr<engine::Accumulator> (*make_accumulator)() = nullptr;

  bool needs_place = false;
  bool gives_content = false;  // In an element's content, the items of the function's array are written as content.

  bool is_aggregate() const { return make_accumulator != nullptr; }
};

// Gives null if no function has this name.
const Function* find_function(std::string_view name);
// The names of all functions, as a list for a message.
std::string function_names();

}  // namespace barq::query
