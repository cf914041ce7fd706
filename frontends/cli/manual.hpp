#pragma once

#include <string>

#include "frontends/cli/flags.hpp"

namespace barq::cli {

std::string help_text(const CommandInfo& command);
std::string man_page();

}  // namespace barq::cli
