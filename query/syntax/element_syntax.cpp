#include "query/syntax/element_syntax.hpp"

#include "engine/text/xml_names.hpp"

namespace barq::query {
namespace {

constexpr std::string_view kEndTagHint = "</> closes any element";

void take_end_tag(Scanner& in, std::string_view name) {
  in.advance(2);
  if (in.take(">")) return;
  const std::size_t start = in.offset();
  if (!in.take(name) || !in.take(">"))
    throw SyntaxError(start, std::string("expected </").append(name).append(">"), std::string(kEndTagHint));
}

}  // namespace

void parse_element_syntax(Scanner& in, const ElementParts& parts) {
  if (in.at("<!") || in.at("<?"))
    in.fail("a query has no comments, CDATA or instructions", "leave them out, and write &lt; for a < in text");
  in.advance();
  const std::size_t name_start = in.offset();
  parts.name();
  const std::string_view name = in.since(name_start);
  for (in.skip_space(); in.peek() != '>' && in.peek() != '/'; in.skip_space()) parts.attribute();
  parts.after_attributes();
  if (in.take("/>")) return;
  if (!in.take(">")) in.fail_expecting("'>' or '/>'");
  while (!in.at("</")) {
    if (in.at_end()) in.fail_expecting("an end tag", kEndTagHint);
    if (in.peek() == '<') {
      parts.child_element();
    } else if (in.peek() == '{') {
      parse_braced(in, parts.item);
    } else {
      parts.text();
    }
  }
  take_end_tag(in, name);
}

void parse_braced(Scanner& in, engine::FunctionRef<void()> parse_inside) {
  in.advance();
  parse_inside();
  in.expect("}");
}

std::string_view take_xml_name(Scanner& in, std::string_view hint) {
  const std::string_view rest = in.rest();
  const std::string_view name(rest.begin(), text::skip_xml_name(rest.begin(), rest.end()));
  if (name.empty()) in.fail_expecting("a name", hint);
  in.advance(name.size());
  return name;
}

void take_attribute_equals(Scanner& in, std::string_view hint) {
  if (!in.take("=")) in.fail_expecting("'=' after the attribute's name", hint);
  in.skip_space();
}

}  // namespace barq::query
