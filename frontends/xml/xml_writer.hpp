#pragma once

#include <string>

#include "engine/tree.hpp"

namespace barq::front {

// Appends an element as markup on one line that parses on its own: it declares the namespaces that its names use,
// and line breaks and control characters are references.
void append_markup(std::string& out, const engine::Tree& tree, engine::Node element);

}  // namespace barq::front
