// From the flags of a search to its query. Both throw OptionError or PatternError.
#pragma once

#include "frontends/cli/arguments.hpp"

namespace barq::cli {

QueryOptions query_options(const Arguments& arguments);

// Takes the pattern from the front of `operands` if no flag gives one.
Query compile(const Arguments& arguments, const QueryOptions& options, std::vector<std::string>& operands);

}  // namespace barq::cli
