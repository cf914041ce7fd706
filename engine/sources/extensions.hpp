// What a file's name says about it. `format_by_extension`, in the public header, is the main part.
#pragma once

#include <cstdint>
#include <string_view>

namespace barq::engine {

// How far a file is trusted to be JSON or XML.
enum class Trust : std::uint8_t {
  none,
  by_content,  // The file is passed over unless it starts as a document, or as a log with time stamps.
  as_log,      // The file may also be a log without time stamps, and start with plain lines.
  whole,       // Whatever else the file holds is an error.
};

Trust trust_by_name(std::string_view path);

// Whether an index of format 1 would have taken the file from a folder.
bool is_name_of_format_1(std::string_view path);

}  // namespace barq::engine
