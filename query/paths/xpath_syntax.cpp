#include "query/paths/xpath_syntax.hpp"

#include <algorithm>
#include <utility>

#include "engine/text/ascii.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::query {
namespace {

// A name ends before the `::` of an axis.
std::string_view name_at(std::string_view rest) {
  const std::string_view name(rest.data(), text::skip_xml_name(rest.data(), rest.data() + rest.size()));
  return name.substr(0, name.starts_with(':') ? 0 : name.find("::"));
}

// Where an operand has just ended, a name is `and`, `or`, `div` or `mod`, and `*` multiplies.
bool ends_operand(std::string_view token, bool follows_operand, bool is_name) {
  if (is_name || token == "*") return !follows_operand;
  return text::is_one_of(token.back(), ")].'\"") || text::is_digit(token.back());
}

}  // namespace

std::vector<XPathToken> split_xpath(std::string_view expression) {
  using enum XPathToken::Type;
  std::vector<XPathToken> tokens;
  bool follows_operand = false;
  bool is_on_attributes = false;
  for (std::string_view rest = text::trimmed(expression); !rest.empty();) {
    const std::string_view name = name_at(rest);
    const bool is_string = text::is_one_of(rest[0], "'\"");
    const std::size_t size =
        is_string ? std::min(rest.find(rest[0], 1), rest.size() - 1) + 1 : std::max<std::size_t>(name.size(), 1);
    XPathToken& token = tokens.emplace_back(XPathToken{other, rest.substr(0, size)});
    rest = text::trimmed(rest.substr(size));
    if (!name.empty() && !follows_operand && !name.ends_with(':')) {
      token.type = rest.starts_with('(')    ? function
                   : rest.starts_with("::") ? axis
                   : is_on_attributes       ? attribute
                                            : element;
    }
    if (token.text != ":") is_on_attributes = token.text == "@" || (token.type == axis && name == "attribute");
    follows_operand = !name.ends_with(':') && ends_operand(token.text, follows_operand, !name.empty());
  }
  return tokens;
}

std::string with_lengths_in_characters(std::string_view expression) {
  std::string later_bytes;
  for (unsigned byte = 0x80; byte < 0xC0; ++byte) later_bytes += static_cast<char>(byte);
  const std::vector<XPathToken> tokens = split_xpath(expression);
  std::string out;
  std::vector<bool> opens_length;  // Whether each open parenthesis is that of a string-length().
  const char* copied = expression.data();
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const std::string_view token = tokens[at].text;
    if (token == ")" && opens_length.back()) {
      out.append(std::exchange(copied, token.data()), token.data()).append("),'" + later_bytes + "','')");
    }
    if (token == ")") opens_length.pop_back();
    if (token != "(") continue;
    opens_length.push_back(at > 0 && tokens[at - 1].type == XPathToken::Type::function &&
                           tokens[at - 1].text == "string-length");
    if (opens_length.back())
      out.append(std::exchange(copied, token.data() + 1), token.data() + 1).append("translate(string(");
  }
  return out.append(copied, expression.data() + expression.size());
}

}  // namespace barq::query
