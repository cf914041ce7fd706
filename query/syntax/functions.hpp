// The functions of templates. Each is one row of the table in functions.cpp.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace barq::query {

enum class FunctionId : std::uint8_t { text, number, length, file, line, path, count, sum, min, max, mean, list };

struct Function {
  enum class Argument : std::uint8_t { none, optional, required };

  std::string_view name;
  Argument argument;
  FunctionId id;
  bool aggregates = false;
  bool needs_place = false;  // The function asks for the line or the path of the match.

  bool is_aggregate() const { return aggregates; }
};

// Gives null if no function has this name.
const Function* find_function(std::string_view name);
// The names of all functions, as a list for a message.
std::string function_names();

}  // namespace barq::query
