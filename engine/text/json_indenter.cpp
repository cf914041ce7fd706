#include "engine/text/json_indenter.hpp"

#include <utility>

#include "engine/text/json_strings.hpp"

namespace barq::text {

void JsonIndenter::append(std::string& out, std::string_view compact) {
  while (!compact.empty()) {
    const char c = compact[0];
    const bool closes = c == '}' || c == ']';
    if (closes) --depth_;
    // An empty container stays on one line.
    if (std::exchange(follows_opening_, c == '{' || c == '[') != closes) append_indented_line(out, depth_);
    if (follows_opening_) ++depth_;
    const std::size_t size = c == '"' ? size_of_json_string(compact) : 1;
    out += compact.substr(0, size);
    compact.remove_prefix(size);
    if (c == ',') append_indented_line(out, depth_);
    if (c == ':') out += ' ';
  }
}

}  // namespace barq::text
