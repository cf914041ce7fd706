// What the explanations of a miss have in common.
#pragma once

#include <string>

#include "engine/tree/tree.hpp"

namespace barq::query {

// One likely cause, at a node of the tree in hand.
struct Cause {
  engine::Node node;
  std::string text;
};

// Whether one name is likely a slip for the other: they differ only in case, in _ and -, or by a letter or two.
bool are_similar(std::string_view left, std::string_view right);

// In quotes, and cut if it is long.
std::string quoted_text(std::string_view text);

// "a string", "an object" and so on.
std::string kind_with_article(engine::Kind kind);

// A scalar as it is written, or else "this object", "this <book>" and so on.
std::string mention(const engine::Tree& tree, engine::Node value);

// The fix for a test with a literal of this kind, which has met a string for a number or the other way round.
std::string advice_on_type(engine::Kind literal, bool is_for_equality);

// Whether a string holds what --unpack would read.
bool holds_json(const engine::Tree& tree, engine::Node value);

}  // namespace barq::query
