#include "query/paths/xpath.hpp"

#include <charconv>
#include <cmath>
#include <pugixml.hpp>

#include "engine/match/top_down.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/xml_names.hpp"
#include "query/paths/xpath_syntax.hpp"
#include "query/syntax/syntax_error.hpp"

namespace barq::query {

using engine::Kind;

namespace {

pugi::xpath_query parse_xpath(const std::string& expression) {
  try {
    return pugi::xpath_query(expression.c_str());
  } catch (const pugi::xpath_exception& error) {
    std::string cause = error.result().description();
    cause[0] = text::to_lower(cause[0]);
    const bool has_variable = cause.starts_with("unknown variable");
    throw SyntaxError(std::min(static_cast<std::size_t>(error.result().offset), expression.size()),
                      has_variable ? "XPath has no variables here" : cause,
                      "-x takes XPath 1.0, as in //item[@id='a']/title");
  }
}

// pugixml accepts id() and the namespace axis, but silently finds nothing with them.
void refuse_missing_features(std::string_view expression, const XPathToken& token) {
  const auto offset = static_cast<std::size_t>(token.text.data() - expression.data());
  if (token.type == XPathToken::Type::function && token.text == "id")
    throw SyntaxError(offset, "id() is not supported", "test the attribute, as in //*[@id='a']");
  if (token.type == XPathToken::Type::axis && token.text == "namespace")
    throw SyntaxError(offset, "the namespace axis is not supported", "namespace-uri() gives a node's namespace");
}

// A whole number has all its digits. Any other has 15, so that 0.1 + 0.2 is 0.3.
std::string number_text(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number < 0 ? "-Infinity" : "Infinity";
  if (number == 0) return "0";
  char digits[400];
  if (number != std::trunc(number)) {
    const char* end = std::to_chars(digits, std::end(digits), number, std::chars_format::scientific, 14).ptr;
    std::from_chars(digits, end, number);
  }
  return {digits, std::to_chars(digits, std::end(digits), number, std::chars_format::fixed).ptr};
}

const char* text_in_markup(const pugi::xpath_node& found) {
  if (!found.attribute().empty()) return found.attribute().name();
  const bool has_name = found.node().type() == pugi::node_element || found.node().type() == pugi::node_pi;
  return has_name ? found.node().name() : found.node().value();
}

}  // namespace

struct XPath::Compiled {
  pugi::xpath_query on_utf8;
  std::optional<pugi::xpath_query> on_narrow_code;  // Only an expression that cuts or maps characters has this.
  NarrowCode code;                                  // The code has the characters of the expression.
  bool asks_for_namespaces = false;
};

XPath::XPath(const std::string& expression) : expression_(expression) {
  if (const std::size_t bad = std::min(text::find_bad_utf8(expression), expression.find('\0')); bad < expression.size())
    throw SyntaxError(bad, "the expression is not valid UTF-8 text");
  auto compiled = std::make_unique<Compiled>();
  parse_xpath(expression);  // Parsing the unchanged text first makes errors point into what the user wrote.
  compiled->on_utf8 = parse_xpath(with_lengths_in_characters(expression));
  for (const XPathToken& token : split_xpath(expression)) {
    refuse_missing_features(expression, token);
    if (token.type != XPathToken::Type::function) continue;
    if (token.text == "namespace-uri") compiled->asks_for_namespaces = true;
    if ((token.text == "substring" || token.text == "translate") && !compiled->on_narrow_code)
      compiled->on_narrow_code = parse_xpath(compiled->code.encoded(expression));
  }
  compiled_ = std::move(compiled);
}

XPath::~XPath() = default;

std::size_t XPathRunner::run(const engine::Tree& tree, std::span<const engine::Aside> asides, engine::Node value,
                             bool is_document) {
  tree_ = &tree;
  value_ = value;
  if (!xpath_.on_narrow_code) {
    evaluate(asides, is_document, nullptr, answer_);
    return answer_.kind == Kind::bar ? answer_.nodes.size() : 1;
  }
  NarrowCode code = xpath_.code;
  evaluate(asides, is_document, &code, answer_);
  if (code.is_ambiguous()) {
    const Answer narrow = std::move(answer_);
    evaluate(asides, is_document, nullptr, answer_);
    const bool is_text = text::find_bad_utf8(answer_.text) == answer_.text.size();
    if (!is_text || narrow != Answer{answer_.nodes, answer_.kind, code.encoded(answer_.text)}) {
      throw engine::WorkLimitExceeded(
          value,
          "substring() and translate() can tell 127 characters outside ASCII apart, and this "
          "has more; -e PATTERN runs XPath on smaller parts");
    }
  } else {
    answer_.text = code.decoded(answer_.text);
  }
  return answer_.kind == Kind::bar ? answer_.nodes.size() : 1;
}

void XPathRunner::evaluate(std::span<const engine::Aside> asides, bool is_document, NarrowCode* code, Answer& answer) {
  constexpr unsigned kKeepAll =
      pugi::parse_escapes | pugi::parse_comments | pugi::parse_pi | pugi::parse_ws_pcdata | pugi::parse_fragment;
  input_.write(*tree_, asides, value_, {is_document, xpath_.asks_for_namespaces, code});
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer_inplace(input_.markup().data(), input_.markup().size(), kKeepAll, pugi::encoding_utf8);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!parsed)
    throw engine::WorkLimitExceeded(value_, std::string("XPath cannot take this value: ") + parsed.description());
  const pugi::xpath_query& query = code != nullptr ? *xpath_.on_narrow_code : xpath_.on_utf8;
  const pugi::xpath_node context =
      is_document || document.last_child().empty() ? document.root() : document.last_child();
  answer.nodes.clear();
  answer.text.clear();
  answer.kind = Kind::bar;
  if (query.return_type() == pugi::xpath_type_node_set) {
    // The root element, or the text, stands for the document.
    const auto root = std::ranges::find(input_.origins(), value_, &Origin::node) - input_.origins().begin();
    for (const pugi::xpath_node& found : query.evaluate_node_set(context))
      answer.nodes.push_back(found.node() == document ? static_cast<std::size_t>(root)
                                                      : input_.origin_of(text_in_markup(found)));
    std::ranges::sort(answer.nodes);
  } else if (query.return_type() == pugi::xpath_type_number) {
    answer = {{}, Kind::number, number_text(query.evaluate_number(context))};
  } else {
    answer = {{},
              query.return_type() == pugi::xpath_type_boolean ? Kind::boolean : Kind::string,
              query.evaluate_string(context)};
  }
}

engine::Value XPathRunner::scalar(Kind kind, std::string_view text) {
  scalar_.clear(engine::Scalars::untyped);  // The text is from XML, where a string may be a number too.
  scalar_.leaf(plain_symbol(kind), text, {});
  return {scalar_, 0};
}

void XPathRunner::visit(std::size_t result,
                        engine::FunctionRef<void(engine::Value, const engine::NodeLocation&)> visitor) {
  constexpr const char* kSteps[] = {"/text()[", "/comment()[", "/processing-instruction()["};
  if (answer_.kind != Kind::bar) return visitor(scalar(answer_.kind, answer_.text), {value_});
  const Origin& origin = input_.origins()[answer_.nodes[result]];
  if (origin.aside == nullptr) return visitor({*tree_, origin.node}, {origin.node});
  std::string_view text = origin.aside->text;
  if (origin.aside->type == engine::Aside::Type::instruction) {
    const char* const end = text.data() + text.size();
    text = {std::find_if_not(text::skip_xml_name(text.data(), end), end, text::is_space), end};
  }
  const std::string step = kSteps[static_cast<std::size_t>(origin.aside->type)] + std::to_string(origin.position) + "]";
  visitor(scalar(Kind::string, text), {origin.node, step, origin.aside->offset});
}

}  // namespace barq::query
