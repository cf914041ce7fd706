#pragma once

#include <string_view>

namespace barq::engine {

// The check works on vectors, so it cannot say where a bad byte is. It may be called while another thread exits the
// process.
bool is_valid_utf8(std::string_view text);

}  // namespace barq::engine
