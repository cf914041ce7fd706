// What a value is as text, as a number and as a length. Each is absent where the value has none.
#pragma once

#include "engine/value/value.hpp"

namespace barq::engine {

// A string's characters, all the text in an element, or else compact JSON.
Value text_of(const Value& value);
// The number that a value is, or that a string or an element's text reads as.
Value number_of(const Value& value);
// The number of code points, items, members, or nodes of an element's content.
Value length_of(const Value& value);

}  // namespace barq::engine
