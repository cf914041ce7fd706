// Patterns and plans as text.
#pragma once

#include <string>

#include "query/plan/plan.hpp"

namespace barq::query {

// The pattern in the language's own syntax, on one line.
std::string pattern_text(const engine::Pattern& pattern);

// The name that an element or member pattern asks for, bare; the pattern's text if it asks for no fixed name.
std::string name_text(const engine::Pattern& name);

// What --explain prints.
std::string explain(const Plan& plan);

}  // namespace barq::query
