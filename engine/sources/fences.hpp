// Documents in Markdown's code fences.
#pragma once

#include <optional>

#include "engine/io/byte_source.hpp"

namespace barq::engine {

// If the trimmed line is a fence: the first word after it, in lower case. All kinds of JSON give "json", and of XML
// "xml".
std::optional<std::string> fence_info(std::string_view line);

// Whether a fence with this info string names no language, or one that barq reads.
bool may_hold_document(std::string_view info);

// The source starts inside a fence with this info string. All that is not inside such a fence becomes spaces, so lines
// and offsets stay as they are.
std::shared_ptr<ByteSource> only_fenced(std::shared_ptr<ByteSource> source, std::string info);

}  // namespace barq::engine
