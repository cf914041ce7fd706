// Phrases for messages about values, which the hints share with the errors of templates and edits.
#pragma once

#include <string>

#include "engine/tree/tree.hpp"

namespace barq::query {

// One likely cause of a miss, and the node that it is about.
struct Cause {
  engine::Node node;
  std::string text;
};

// Whether one name is likely a slip for the other: they differ only in case, in _ and -, or by a letter or two.
bool are_similar(std::string_view left, std::string_view right);

// Gives "a string", "an object" and so on.
std::string kind_with_article(engine::Kind kind);

// Gives a scalar as it is written, and for a container "this object", "this <book>" and so on.
std::string mention(const engine::Tree& tree, engine::Node value);

// Says how to mend a test whose literal is of this kind, when it has met a string in place of a number, or the reverse.
std::string advice_on_type(engine::Kind literal, bool is_for_equality);

// Whether a string holds what --unpack would read.
bool holds_json(const engine::Tree& tree, engine::Node value);

}  // namespace barq::query
