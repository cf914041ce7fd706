// Single zstd frames.
#pragma once

#include <string>

#include "engine/formats/piece.hpp"

namespace barq::query {

void append_frame(std::string& out, std::string_view text);

// These throw ReadError unless the frame holds exactly `size` bytes.
std::string expand_frame(std::string_view frame, std::size_t size);
std::shared_ptr<const engine::TextBlock> expand_frame_to_block(std::string_view frame, std::size_t size);

}  // namespace barq::query
