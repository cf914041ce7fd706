// The order of values, their equality, and a key that stands for both.
//
// The order is jq's: null, false, true, numbers, strings, arrays, objects. Absent comes before them all, and elements
// come last. Numbers go by their exact value, with NaN first, and strings by code point. Arrays go item by item.
// Objects go by their sorted keys, and then by the values under those. Values are equal just where a pattern finds them
// equal: the order of members, the spelling of numbers and the prefixes of XML names do not count.
#pragma once

#include <compare>

#include "engine/value/value.hpp"

namespace barq::engine {

std::weak_ordering compare(const Value& left, const Value& right);

// Appends bytes that compare as the value does, so equal values, and only those, have the same. No key is the start
// of another, so keys may be joined into one for several values.
void append_key(std::string& out, const Value& value);

bool is_nan(const Value& value);

}  // namespace barq::engine
