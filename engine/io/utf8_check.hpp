#pragma once

#include <string_view>

namespace barq::engine {

// By vectors, so it cannot say where. It may be called while another thread exits the process.
bool is_valid_utf8(std::string_view text);

}  // namespace barq::engine
