#pragma once

#include <string>
#include <string_view>

namespace barq::text {

// Lays compact JSON out as jq does. The text may come in parts that end between tokens.
class JsonIndenter {
 public:
  void append(std::string& out, std::string_view compact);

 private:
  std::size_t depth_ = 0;
  bool follows_opening_ = false;
};

// Starts a line at this depth.
inline void append_indented_line(std::string& out, std::size_t depth) { out.append(1, '\n').append(2 * depth, ' '); }

}  // namespace barq::text
