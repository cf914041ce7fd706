// The elements in a pattern. element_syntax.hpp has the part of their grammar that templates share.
#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"
#include "query/syntax/element_syntax.hpp"
#include "query/syntax/pattern_parser.hpp"

namespace barq::query {

namespace form = engine::form;
using engine::Kind;

namespace {

// Text that consists only of these words and white space is a row of patterns, and no literal.
bool is_hole(std::string_view word) {
  return word == "_" || word == "..." ||
         (word.size() > 1 && word[0] == '$' && Scanner(word).peek_name(1) == word.substr(1));
}

std::string_view first_word(std::string_view text) {
  text = text::trimmed(text);
  return text.substr(0, static_cast<std::size_t>(std::ranges::find_if(text, text::is_space) - text.begin()));
}

bool is_all_holes(std::string_view text) {
  for (text = text::trimmed(text); !text.empty(); text = text::trimmed(text.substr(first_word(text).size()))) {
    if (!is_hole(first_word(text))) return false;
  }
  return true;
}

}  // namespace

void PatternParser::parse_element(Pattern& out) {
  // The outermost element has been counted as an operand already.
  in_.go_deeper(1);
  auto& element = begin<form::Container>(out);
  element.kind = Kind::element;
  parse_element_syntax(in_, {.name = [&] { parse_name(*element.name.emplace()); },
                             .attribute = [&] { parse_attribute(element); },
                             .after_attributes = [] {},
                             .child_element = [&] { parse_element(element.add_item()); },
                             .item = [&] { parse_item(element); },
                             .text = [&] { parse_text(element); }});
  finish_container(out);
  in_.go_up();
}

void PatternParser::parse_name(Pattern& out) {
  if (in_.peek() == '$') {
    parse_variable(out);
    if (out.op() == engine::Op::variable || out.is_fixed_name()) return;
    throw SyntaxError(out.offset, "only a string can be a name, and this argument is none");
  }
  if (in_.peek() == '{') return parse_braced(in_, [&] { parse_pattern(out); });
  begin<form::Any>(out);
  std::string_view name =
      take_xml_name(in_, "a name is an XML name, _, a $variable or a {pattern}; a tag ends in > or />");
  // Dots may be part of an XML name, but in <a...> they allow more attributes.
  if (name.ends_with("...")) name.remove_suffix(3);
  in_.move_to(out.offset + name.size());
  if (name == "_") return;
  const std::size_t colon = name.find(':');
  if (colon == std::string_view::npos || colon == 0 || colon + 1 == name.size()) {
    out.form = form::Literal{Kind::string, std::string(name)};
    return;
  }
  const std::string prefix(name.substr(0, colon));
  const auto known = rule_.options.namespaces.find(prefix);
  const bool has_uri = known != rule_.options.namespaces.end();
  out.form = form::QualifiedName{std::string(name.substr(colon + 1)), has_uri ? known->second : prefix, has_uri};
}

void PatternParser::parse_attribute(Container& element) {
  if (in_.take("...")) {
    element.is_open = true;
    return;
  }
  if (in_.take("+")) return parse_addition(element, EditForm::attribute);
  const bool is_removed = in_.take("-");
  const engine::Presence presence = take_presence();
  in_.skip_space();
  const std::size_t start = in_.offset();
  engine::Subpattern key;
  parse_name(*key);
  const std::string_view name = in_.since(start);
  form::Member& member = add_parsed_member(element, presence, std::move(*key));
  take_attribute_equals(in_, "write name=_ for any value");
  parse_attribute_value(*member.value);
  if (is_removed) add_removal(*member.value);
  if (in_.take("=>"))
    throw SyntaxError(in_.offset() - 2, "an edit of a value goes in braces", "as in x={_ => \"new\"}");
  // Declarations are not nodes in a document, so markup that was pasted with them must not ask for them.
  if ((name == "xmlns" || name.starts_with("xmlns:")) && member.value->op() == engine::Op::literal) {
    element.members.remove_last(member.presence);
  }
}

void PatternParser::parse_attribute_value(Pattern& out) {
  if (in_.peek() == '$') return parse_variable(out);
  if (in_.peek() == '{') return parse_braced(in_, [&] { parse_pattern(out); });
  begin<form::Any>(out);
  if (in_.peek() != '"' && in_.peek() != '\'') {
    if (in_.take_word() == "_") return;
    in_.move_to(out.offset);
    in_.fail_expecting("an attribute value", "write x=\"text\", x=_, x=$name or x={pattern}");
  }
  std::string& value = out.form.emplace<form::Literal>().text;
  in_.take_quoted("attribute value", [&] { take_xml_character(value, true); });
}

void PatternParser::parse_text(Container& element) {
  const std::string_view written = in_.rest().substr(0, in_.rest().find_first_of("<{"));
  const std::size_t end = in_.offset() + written.size();
  const auto skip_to_word = [&] { in_.take_while([](char c) { return text::is_space(c); }); };
  skip_to_word();
  if (!is_all_holes(written)) {
    const std::size_t text_end = in_.offset() + text::trimmed(written).size();
    std::string& literal = begin<form::Literal>(element.add_item()).text;
    while (in_.offset() < text_end) take_xml_character(literal, false);
  }
  for (skip_to_word(); in_.offset() < end; skip_to_word()) {
    if (in_.take("...")) {
      add_gap(element);
    } else {
      parse_atom(element.add_item());
    }
  }
}

// References, line ends and the white space in an attribute's value are read as they are in a document.
void PatternParser::take_xml_character(std::string& text, bool is_in_attribute) {
  if (in_.peek() == '&') return text::append_utf8(text, in_.take_reference(true));
  if (in_.at("\r\n")) in_.advance();
  const char c = in_.take_byte();
  text += is_in_attribute && text::is_space(c) ? ' ' : c == '\r' ? '\n' : c;
}

}  // namespace barq::query
