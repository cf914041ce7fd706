// What text that is not JSON may be instead, and how to get it read.
#pragma once

#include <string>
#include <string_view>

namespace barq::engine {

constexpr char kEscape = '\x1B';
constexpr const char* kColourCodes =
    "colour codes in the JSON; turn them off where it is written, or strip them with ansifilter";

// Whether the text is one or more of a terminal's ESC [ ... m, and nothing else.
bool is_only_colour_codes(std::string_view text);

// Whether the text starts with what could be a tag or a declaration.
bool starts_markup(std::string_view text);

// The cause of a fault at `at`, with a way out if the text suggests one. `record` starts where the record does, or is
// empty inside a streamed value.
std::string with_way_out(std::string_view cause, std::string_view at, std::string_view record);

}  // namespace barq::engine
