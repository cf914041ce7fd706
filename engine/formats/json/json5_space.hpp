#pragma once

namespace barq::engine {

constexpr bool is_line_separator(char32_t code) { return code == 0x2028 || code == 0x2029; }

constexpr bool is_json5_space(char32_t code) {
  return (code >= '\t' && code <= '\r') || code == ' ' || code == 0xA0 || code == 0x1680 ||
         (code >= 0x2000 && code <= 0x200A) || is_line_separator(code) || code == 0x202F || code == 0x205F ||
         code == 0x3000 || code == 0xFEFF;
}

}  // namespace barq::engine
