// Telling records apart by their lines, without parsing.
#pragma once

#include <string_view>

namespace barq::engine {

constexpr char kRecordSeparator = '\x1E';

bool starts_record(char c);

// Inside a container a comma or colon stands between two values, and a string cannot span lines. So a line break
// between the end of one value and the start of another separates records, however these are laid out.
// Gives the offset just past the last such break at or after `from`, or 0. The text must hold no block comment.
std::size_t last_record_break(std::string_view text, std::size_t from = 0);

// The text must be padded, and start outside any string.
bool has_block_comment(std::string_view text);

}  // namespace barq::engine
