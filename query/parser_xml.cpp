#include <algorithm>

#include "query/parser.hpp"
#include "text/ascii.hpp"
#include "text/utf8.hpp"
#include "text/xml_names.hpp"

namespace barq::query {

using engine::Kind;
using engine::Op;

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

void Parser::parse_element(Pattern& out) {
  if (++depth_ > kMaxPatternDepth + 1) fail("the pattern is nested more than 1000 deep");
  begin(out, Op::container, Kind::element);
  const std::size_t name_start = ++at_;
  if (peek() == '!' || peek() == '?')
    fail("comments, CDATA and instructions are not nodes", "leave them out of the pattern");
  parse_name(out.operands.emplace_back());
  const std::string_view name = text_.substr(name_start, at_ - name_start);
  bool has_content = false;
  while (!take("/>") && !(has_content = take(">"))) parse_attribute(out);
  while (has_content && (peek() != '<' || peek(1) != '/')) {
    if (at_end()) fail_expecting("an end tag", "</> closes any element");
    if (peek() == '<') {
      parse_element(add_item(out));
    } else if (peek() == '{') {
      parse_enclosed(add_item(out), '}');
    } else {
      parse_text(out);
    }
  }
  if (has_content) parse_end_tag(name);
  finish_container(out, rule_.options.partial);
  --depth_;
}

void Parser::parse_end_tag(std::string_view name) {
  at_ += 2;
  if (take(">")) return;
  const std::size_t start = at_;
  if (!take(name) || !take(">")) {
    throw SyntaxError(start, std::string("expected </").append(name).append(">"), "</> closes any element");
  }
}

void Parser::parse_name(Pattern& out) {
  if (peek() == '$') return parse_variable(out);
  if (peek() == '{') return parse_enclosed(out, '}');
  begin(out, Op::literal, Kind::string);
  std::string_view name(text_.data() + at_, text::skip_xml_name(text_.data() + at_, text_.data() + text_.size()));
  if (name.ends_with("...")) name.remove_suffix(3);
  if (name.empty())
    fail_expecting("a name", "a name is an XML name, _, a $variable or a {pattern}; a tag ends in > or />");
  at_ += name.size();
  if (name == "_") out.op = Op::any;
  const std::size_t colon = name.find(':');
  if (colon != std::string_view::npos && colon > 0 && colon + 1 < name.size()) {
    out.op = Op::qualified_name;
    out.qualifier = name.substr(0, colon);
    name.remove_prefix(colon + 1);
    const auto known = rule_.options.namespaces.find(out.qualifier);
    out.by_uri = known != rule_.options.namespaces.end();
    if (out.by_uri) out.qualifier = known->second;
  }
  out.text = name;
}

void Parser::parse_attribute(Pattern& element) {
  if (take("...")) {
    element.open = true;
    return;
  }
  auto& list = take("!") ? element.absent : element.members;
  Pattern& member = add_member(list);
  skip_space();
  const std::size_t start = at_;
  parse_name(member.operands[0]);
  const std::string_view name = text_.substr(start, at_ - start);
  if (!take("=")) fail_expecting("'=' after the attribute's name", "write name=_ for any value");
  skip_space();
  parse_attribute_value(member.operands[1]);
  // Declarations are not nodes in a document, so markup that was pasted with them must not ask for them.
  if ((name == "xmlns" || name.starts_with("xmlns:")) && member.value().op == Op::literal) list.pop_back();
}

void Parser::parse_attribute_value(Pattern& out) {
  if (peek() == '$') return parse_variable(out);
  if (peek() == '{') return parse_enclosed(out, '}');
  begin(out, Op::any);
  if (peek() != '"' && peek() != '\'') {
    if (take_word(true) == "_") return;
    at_ = out.offset;
    fail_expecting("an attribute value", "write x=\"text\", x=_, x=$name or x={pattern}");
  }
  const std::size_t close = text_.find(peek(), at_ + 1);
  if (close == std::string_view::npos) fail("the attribute value has no closing quote");
  begin(out, Op::literal, Kind::string);
  out.text = decode_references(at_ + 1, close, true);
  at_ = close + 1;
}

void Parser::parse_text(Pattern& element) {
  const std::size_t end = std::min(text_.find_first_of("<{", at_), text_.size());
  const auto rest = [&] {
    while (at_ < end && text::is_space(peek())) ++at_;
    return text::trimmed(text_.substr(at_, end - at_));
  };
  if (const auto text = rest(); !is_all_holes(text)) {
    Pattern& literal = add_item(element);
    begin(literal, Op::literal, Kind::string);
    literal.text = decode_references(at_, at_ + text.size(), false);
    at_ = end;
  }
  while (!rest().empty()) {
    if (take("...")) {
      add_gap(element);
    } else {
      parse_atom(add_item(element));
    }
  }
}

std::string Parser::decode_references(std::size_t first, std::size_t end, bool in_attribute) const {
  std::string text;
  for (const char* at = text_.data() + first; at < text_.data() + end;) {
    if (*at != '&') {
      // Line ends are read as in a document.
      if (*at == '\r' && at + 1 < text_.data() + end && at[1] == '\n') ++at;
      text += in_attribute && text::is_space(*at) ? ' ' : *at == '\r' ? '\n' : *at;
      ++at;
    } else if (const char32_t code = text::read_xml_reference(at, text_.data() + end); code != text::kNoCodePoint) {
      text::append_utf8(text, code);
    } else {
      throw SyntaxError(static_cast<std::size_t>(at - text_.data()), "bad reference", "write &amp; for an ampersand");
    }
  }
  return text;
}

}  // namespace barq::query
