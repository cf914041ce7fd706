// Exact arithmetic on numbers as they are spelt, at any size.
#pragma once

#include <compare>
#include <string>
#include <string_view>

namespace barq::engine {

// Whether all of `text` is [+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?.
bool is_decimal(std::string_view text);

// Each side is a decimal, NaN, Infinity or -Infinity. NaN equals NaN and is unordered against all else.
std::partial_ordering compare_numbers(std::string_view left, std::string_view right);

// Appends a spelling that equal numbers, and only those, share.
void append_canonical_number(std::string& out, std::string_view number);

}  // namespace barq::engine
