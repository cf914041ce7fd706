// A tree as bytes, with all that it takes to write it again. Each subtree is a stretch of them.
#pragma once

#include <string>

#include "engine/tree/tree.hpp"

namespace barq::query {

void pack_symbol(std::string& out, const engine::Tree& tree, engine::Node at);

// Reads one subtree, which then points into the bytes and the arena.
void unpack_subtree(std::string_view bytes, engine::Tree& tree, engine::Arena& namespaces);

}  // namespace barq::query
