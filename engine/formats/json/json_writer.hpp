#pragma once

#include <memory>

#include "engine/formats/writer.hpp"

namespace barq::engine {

// Appends a value as compact JSON, numbers as they were spelt. Returns whether it holds NaN or Infinity, which are
// written as strings if `quote_non_finite` is set.
bool append_json(std::string& out, const Tree& tree, Node value, bool quote_non_finite);

std::unique_ptr<PartWriter> make_json_part_writer(Layout layout);

}  // namespace barq::engine
