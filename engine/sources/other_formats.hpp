// Telling formats that barq does not read, so that a refusal can name them.
#pragma once

#include <optional>
#include <string_view>

namespace barq::engine {

// Says what the bytes are and how to get at their content, or gives an empty text if they are of no kind that is known.
// Gives nothing if it must see more.
std::optional<std::string_view> binary_refusal(std::string_view head, bool has_ended);

// Gives such a refusal for text in which no JSON or XML starts.
std::string_view text_refusal(std::string_view head);

}  // namespace barq::engine
