#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"
#include "query/syntax/pattern_parser.hpp"

namespace barq::query {

namespace form = engine::form;
using engine::Kind;

namespace {

bool is_hole(std::string_view word) {
  const auto is_name_character = [](char c) { return text::is_letter(c) || text::is_digit(c) || c == '_'; };
  return word == "_" || word == "..." ||
         (word.size() > 1 && word[0] == '$' && !text::is_digit(word[1]) &&
          std::ranges::all_of(word.substr(1), is_name_character));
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
  if (++depth_ > kMaxPatternDepth + 1) fail("the pattern is nested more than 1000 deep");
  auto& element = begin<form::Container>(out);
  element.kind = Kind::element;
  const std::size_t name_start = ++at_;
  if (peek() == '!' || peek() == '?')
    fail("comments, CDATA and instructions are not nodes", "leave them out of the pattern");
  parse_name(*element.name.emplace());
  const std::string_view name = text_.substr(name_start, at_ - name_start);
  while (!take("/>")) {
    if (take(">")) {
      parse_content(element);
      parse_end_tag(name);
      break;
    }
    parse_attribute(element);
  }
  finish_container(out);
  --depth_;
}

void PatternParser::parse_content(Container& element) {
  while (peek() != '<' || peek(1) != '/') {
    if (at_end()) fail_expecting("an end tag", "</> closes any element");
    if (peek() == '<') {
      parse_element(element.add_item());
    } else if (peek() == '{') {
      ++at_;
      parse_item(element);
      if (!take("}")) fail_expecting("'}'");
    } else {
      parse_text(element);
    }
  }
}

void PatternParser::parse_end_tag(std::string_view name) {
  at_ += 2;
  if (take(">")) return;
  const std::size_t start = at_;
  if (!take(name) || !take(">")) {
    throw SyntaxError(start, std::string("expected </").append(name).append(">"), "</> closes any element");
  }
}

void PatternParser::parse_name(Pattern& out) {
  if (peek() == '$') {
    parse_variable(out);
    if (out.op() == engine::Op::variable || out.is_fixed_name()) return;
    throw SyntaxError(out.offset, "only a string can be a name, and this argument is none");
  }
  if (peek() == '{') return parse_enclosed(out, '}');
  begin<form::Any>(out);
  std::string_view name(text_.data() + at_, text::skip_xml_name(text_.data() + at_, text_.data() + text_.size()));
  if (name.ends_with("...")) name.remove_suffix(3);
  if (name.empty())
    fail_expecting("a name", "a name is an XML name, _, a $variable or a {pattern}; a tag ends in > or />");
  at_ += name.size();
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
  if (take("...")) {
    element.is_open = true;
    return;
  }
  if (take("+")) return parse_addition(element, EditForm::attribute);
  const bool is_removed = take("-");
  const engine::Presence presence = take_presence();
  skip_space();
  const std::size_t start = at_;
  engine::Subpattern key;
  parse_name(*key);
  const std::string_view name = text_.substr(start, at_ - start);
  form::Member& member = add_parsed_member(element, presence, std::move(*key));
  if (!take("=")) fail_expecting("'=' after the attribute's name", "write name=_ for any value");
  skip_space();
  parse_attribute_value(*member.value);
  if (is_removed) add_removal(*member.value);
  if (take("=>")) throw SyntaxError(at_ - 2, "an edit of a value goes in braces", "as in x={_ => \"new\"}");
  // Declarations are not nodes in a document, so markup that was pasted with them must not ask for them.
  if ((name == "xmlns" || name.starts_with("xmlns:")) && member.value->op() == engine::Op::literal) {
    element.members.remove_last(member.presence);
  }
}

void PatternParser::parse_attribute_value(Pattern& out) {
  if (peek() == '$') return parse_variable(out);
  if (peek() == '{') return parse_enclosed(out, '}');
  begin<form::Any>(out);
  if (peek() != '"' && peek() != '\'') {
    if (take_word(true) == "_") return;
    at_ = out.offset;
    fail_expecting("an attribute value", "write x=\"text\", x=_, x=$name or x={pattern}");
  }
  const std::size_t close = text_.find(peek(), at_ + 1);
  if (close == std::string_view::npos) fail("the attribute value has no closing quote");
  out.form = form::Literal{Kind::string, decode_references(at_ + 1, close, true)};
  at_ = close + 1;
}

void PatternParser::parse_text(Container& element) {
  const std::size_t end = std::min(text_.find_first_of("<{", at_), text_.size());
  const auto rest = [&] {
    while (at_ < end && text::is_space(peek())) ++at_;
    return text::trimmed(text_.substr(at_, end - at_));
  };
  if (const auto text = rest(); !is_all_holes(text)) {
    auto& literal = begin<form::Literal>(element.add_item());
    literal.text = decode_references(at_, at_ + text.size(), false);
    at_ = end;
  }
  while (!rest().empty()) {
    if (take("...")) {
      add_gap(element);
    } else {
      parse_atom(element.add_item());
    }
  }
}

std::string PatternParser::decode_references(std::size_t first, std::size_t end, bool in_attribute) const {
  std::string text;
  for (const char* at = text_.data() + first; at < text_.data() + end;) {
    if (*at != '&') {
      // Line ends are read as in a document.
      if (*at == '\r' && at + 1 < text_.data() + end && at[1] == '\n') ++at;
      text += in_attribute && text::is_space(*at) ? ' ' : *at == '\r' ? '\n' : *at;
      ++at;
    } else if (const char32_t code = text::read_xml_reference(at, text_.data() + end); code != text::kNoCodePoint) {
      text::append_utf8(text, code);
    } else if (const char32_t other = text::read_forbidden_reference(at, text_.data() + end);
               other != text::kNoCodePoint) {
      text::append_utf8(text, other);
    } else {
      throw SyntaxError(static_cast<std::size_t>(at - text_.data()), "bad reference", "write &amp; for an ampersand");
    }
  }
  return text;
}

}  // namespace barq::query
