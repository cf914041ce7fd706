#pragma once

#include <string>
#include <string_view>

namespace barq::cli {

std::string completions(std::string_view shell);

}  // namespace barq::cli
