#pragma once

#include <stdexcept>
#include <string>

namespace barq::query {

// A query does not compile. The offset counts from the start of its text.
struct SyntaxError : std::runtime_error {
  SyntaxError(std::size_t at, const std::string& cause, std::string advice = {})
      : std::runtime_error(cause), offset(at), hint(std::move(advice)) {}

  std::size_t offset;
  std::string hint;
  std::string rule;
};

}  // namespace barq::query
