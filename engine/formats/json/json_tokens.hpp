// Finding the tokens in JSON or JSON5 that is known to be sound.
#pragma once

#include "engine/formats/text_view.hpp"

namespace barq::engine {

// Gives the offset past the comment that starts here, but before a line's end, or the same offset if none does.
std::uint64_t skip_json_comment(TextView& text, std::uint64_t offset);
// Gives the offset past any white space and comments.
std::uint64_t next_json_token(TextView& text, std::uint64_t offset);
std::uint64_t end_of_json_key(TextView& text, std::uint64_t key);

}  // namespace barq::engine
