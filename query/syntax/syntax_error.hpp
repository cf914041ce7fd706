#pragma once

#include <stdexcept>
#include <string>

namespace barq::query {

// The one error for a query that does not compile, in whichever of its languages the fault lies.
struct SyntaxError : std::runtime_error {
  SyntaxError(std::size_t at, const std::string& cause, std::string advice = {})
      : std::runtime_error(cause), offset(at), hint(std::move(advice)) {}

  std::size_t offset;  // The offset counts bytes from the start of the whole text, such as a rule file.
  std::string hint;    // The hint says what to write instead, and may be empty.
  std::string rule;    // In a rule file, this names the rule that has the fault.
  bool is_in_regex = false;
};

}  // namespace barq::query
