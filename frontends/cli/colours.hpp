#pragma once

#include <string_view>

namespace barq::output {

constexpr std::string_view kRed = "\x1B[31m";
constexpr std::string_view kGreen = "\x1B[32m";
constexpr std::string_view kYellow = "\x1B[33m";
constexpr std::string_view kBlue = "\x1B[1;34m";
constexpr std::string_view kMagenta = "\x1B[35m";
constexpr std::string_view kCyan = "\x1B[36m";
constexpr std::string_view kReset = "\x1B[0m";

}  // namespace barq::output
