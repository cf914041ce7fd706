#include "query/syntax/functions.hpp"

#include <algorithm>

namespace barq::query {
namespace {

using Takes = Function::Argument;

constexpr Function kFunctions[] = {
    {"text", Takes::required, FunctionId::text},          {"number", Takes::required, FunctionId::number},
    {"length", Takes::required, FunctionId::length},      {"file", Takes::none, FunctionId::file},
    {"line", Takes::none, FunctionId::line, false, true}, {"path", Takes::none, FunctionId::path, false, true},
    {"count", Takes::optional, FunctionId::count, true},  {"sum", Takes::required, FunctionId::sum, true},
    {"min", Takes::required, FunctionId::min, true},      {"max", Takes::required, FunctionId::max, true},
    {"mean", Takes::required, FunctionId::mean, true},    {"list", Takes::required, FunctionId::list, true},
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
