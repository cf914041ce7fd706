// Guesses what text that is not JSON may be instead, so that an error can say how to get it read.
#pragma once

#include <string_view>

#include "engine/formats/reader.hpp"

namespace barq::engine {

constexpr char kEscape = '\x1B';
constexpr const char* kColourCodes =
    "colour codes in the JSON; turn them off where it is written, or strip them with ansifilter";

// Whether the text is one or more of a terminal's ESC [ ... m, and nothing else.
bool is_only_colour_codes(std::string_view text);

struct FormatHint {
  std::string_view advice;     // The advice goes at the end of a fault's cause. It is empty if there is none.
  bool is_nonstandard = true;  // The format that is advised cannot be read under --strict.
};

// Suggests another format for the text in which a fault was found. `at` starts at the fault. `record` starts where the
// record does, and is empty inside a streamed value.
FormatHint suggest_format(Fault::Kind kind, std::string_view at, std::string_view record);

}  // namespace barq::engine
