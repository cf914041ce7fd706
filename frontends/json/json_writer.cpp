#include "frontends/json/json_writer.hpp"

#include "text/ascii.hpp"
#include "text/json_strings.hpp"

namespace barq::front {

using engine::Kind;

bool append_json(std::string& out, const engine::Tree& tree, engine::Node value, bool quote_non_finite) {
  bool has_non_finite = false;
  for (engine::Node at = value, end = tree.after(value); at < end; ++at) {
    const Kind kind = tree.kind(at);
    if (kind == Kind::bar) {
      const Kind closed = tree.kind(tree.after(at) + 1);
      if (is_container(closed)) out += closed == Kind::object ? '}' : ']';
      continue;
    }
    if (at > value && tree.kind(at - 1) == Kind::bar) out += ',';
    const std::string_view text = tree.text(at);
    const bool is_non_finite = kind == Kind::number && !text::is_digit(text.back());
    has_non_finite = has_non_finite || is_non_finite;
    if (is_container(kind)) {
      out += kind == Kind::object ? '{' : '[';
    } else if (kind == Kind::key || kind == Kind::string || (is_non_finite && quote_non_finite)) {
      text::append_json_string(out, text);
      if (kind == Kind::key) out += ':';
    } else {
      out += text;
    }
  }
  return has_non_finite;
}

}  // namespace barq::front
