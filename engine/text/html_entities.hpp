#pragma once

#include <string_view>

namespace barq::text {

// The text that HTML's `&name;` stands for, or an empty one if it has no such name.
std::string_view html_entity(std::string_view name);

}  // namespace barq::text
