// The file of --rejects.
#pragma once

#include "frontends/cli/arguments.hpp"

namespace barq::cli {

// Empties the file for rejects and returns its descriptor. Throws OptionError if it is among the inputs, which would
// lose it.
int open_rejects(const Arguments& arguments, std::vector<std::string> inputs);

}  // namespace barq::cli
