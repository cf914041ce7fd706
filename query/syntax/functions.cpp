#include "query/syntax/functions.hpp"

#include <algorithm>

#include "engine/text/json_strings.hpp"
#include "engine/value/conversions.hpp"

namespace barq::query {
namespace {

// A file's name need not be UTF-8, but the output must.
engine::Value file_of(const MatchPlace& place) {
  std::string quoted;
  text::append_json_string_of_bytes(quoted, place.file);
  return engine::Value::owned(engine::Kind::string, text::decoded_json_string(quoted));
}

engine::Value line_of(const MatchPlace& place) { return engine::Value(static_cast<double>(place.line)); }

engine::Value path_of(const MatchPlace& place) {
  return engine::Value::owned(engine::Kind::string, std::string(place.path));
}

constexpr Function kFunctions[] = {
    {.name = "text", .of_value = engine::text_of},
    {.name = "number", .of_value = engine::number_of},
    {.name = "length", .of_value = engine::length_of},
    {.name = "file", .argument = Function::Argument::none, .of_place = file_of},
    {.name = "line", .argument = Function::Argument::none, .of_place = line_of, .needs_place = true},
    {.name = "path", .argument = Function::Argument::none, .of_place = path_of, .needs_place = true},
    {.name = "count", .argument = Function::Argument::optional, .make_accumulator = engine::make_count},
    {.name = "sum", .make_accumulator = engine::make_sum},
    {.name = "min", .make_accumulator = engine::make_min},
    {.name = "max", .make_accumulator = engine::make_max},
    {.name = "mean", .make_accumulator = engine::make_mean},
    {.name = "list", .make_accumulator = engine::make_list, .gives_content = true},
};

}  // namespace

const Function* find_function(std::string_view name) {
  const Function* const found = std::ranges::find(kFunctions, name, &Function::name);
  return found == std::end(kFunctions) ? nullptr : found;
}

std::string function_names() {
  std::string names;
  for (const Function& function : kFunctions)
    names.append(names.empty() ? "" : &function + 1 == std::end(kFunctions) ? " and " : ", ").append(function.name);
  return names;
}

}  // namespace barq::query
