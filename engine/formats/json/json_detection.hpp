// What JSON, and a log with JSON in it, look like at their start. DocumentFormat explains each question.
#pragma once

#include "engine/formats/format.hpp"

namespace barq::engine {

bool opens_json(std::string_view line, LineContext context);
LineKind classify_json_line(std::string_view line);
bool is_plausible_json(std::string_view head);
bool is_plausible_log(std::string_view head);

}  // namespace barq::engine
