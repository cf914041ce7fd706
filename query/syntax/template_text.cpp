// The parts of a template that are mostly text: strings, elements, and the line of --print.
#include <algorithm>
#include <utility>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"
#include "query/syntax/template_parser.hpp"

namespace barq::query {

std::string& TemplateParser::literal_at_end(Part& text) {
  if (text.parts.empty() || text.parts.back().type != Part::Type::literal)
    text.parts.push_back({Part::Type::literal, at_});
  return text.parts.back().text;
}

// Takes $$, $name or ${TERM}. Any other dollar is itself.
bool TemplateParser::take_term_in_text(Part& text) {
  if (peek() != '$') return false;
  if (peek(1) == '$') {
    literal_at_end(text) += '$';
    at_ += 2;
    return true;
  }
  if (peek(1) != '{' && name_at(at_ + 1).empty()) return false;
  Part term;
  if (peek(1) != '{') {
    parse_variable(term);
  } else {
    const std::string_view name = name_at(++at_ + 1);
    const bool is_only_name = !name.empty() && peek(name.size() + 1) == '}';
    parse_braced(term, is_only_name ? &TemplateParser::parse_variable : &TemplateParser::parse_part);
  }
  // Text may be added to the last literal, which must not change one that was written as a term.
  if (term.type == Part::Type::literal) term = {Part::Type::text, term.offset, {term}};
  text.parts.push_back(std::move(term));
  return true;
}

void TemplateParser::parse_braced(Part& out, void (TemplateParser::*parse_inside)(Part&)) {
  ++at_;
  (this->*parse_inside)(out);
  if (!take("}")) fail_expecting("'}'");
}

void TemplateParser::parse_string(Part& out) {
  begin(out, Part::Type::text);
  for (++at_; peek() != '"';) {
    if (at_end()) throw SyntaxError(out.offset, "the string has no closing quote", "write \\\" for a quote inside");
    if (take_term_in_text(out)) continue;
    const char* next = text_.data() + at_;
    const char* const end = text_.data() + text_.size();
    const char32_t code = peek() == '\\' ? text::read_json_escape(next, end) : text::read_utf8(next, end);
    if (code == text::kNoCodePoint)
      throw SyntaxError(at_, "bad escape in a string", "strings are written as in JSON, with $name or ${TERM} inside");
    text::append_utf8(literal_at_end(out), code);
    at_ = static_cast<std::size_t>(next - text_.data());
  }
  ++at_;
  if (out.parts.size() == 1 && out.parts[0].type == Part::Type::literal) out = Part(out.parts[0]);
}

void TemplateParser::parse_element(Part& out) {
  go_deeper();
  begin(out, Part::Type::element);
  const std::size_t name_start = ++at_;
  if (peek() == '!' || peek() == '?')
    throw SyntaxError(out.offset, "a template has no comments, CDATA or instructions",
                      "text is escaped as it is written");
  parse_name(out.parts.emplace_back());
  const std::string_view name = text_.substr(name_start, at_ - name_start);
  out.declared = declared_;
  for (skip_space(); peek() != '>' && peek() != '/'; skip_space()) parse_attribute(out);
  require_declared_prefixes(out);
  if (!take("/>")) {
    if (!take(">")) fail_expecting("'>' or '/>'");
    engine::Declarations outer = std::exchange(declared_, out.declared);
    parse_content(out);
    declared_ = std::move(outer);
    at_ += 2;
    if (const std::size_t start = at_; !take(">") && (!take(name) || !take(">")))
      throw SyntaxError(start, "expected </" + std::string(name) + ">", "</> closes any element");
  }
  --depth_;
}

void TemplateParser::note_declaration(Part& element, const Part& name, const Part& value) const {
  if (name.text != "xmlns" && !name.text.starts_with("xmlns:")) return;
  const std::string prefix = name.text.substr(std::min(name.text.size(), std::string_view("xmlns:").size()));
  const bool is_fixed =
      value.type == Part::Type::text && value.parts.size() == 1 && value.parts[0].type == Part::Type::literal;
  if (!prefix.empty() && (!is_fixed || prefix == "xml" || prefix == "xmlns"))
    throw SyntaxError(name.offset, "a prefix other than xml and xmlns is declared with a fixed URI",
                      "as in xmlns:p=\"urn:p\"");
  // No document has the last, so an element that is copied in will declare its own.
  element.declared[prefix] = is_fixed ? value.parts[0].text : "\xFF";
}

// One that --ns gives is declared where it is first needed. An edit can tell only where it is made.
void TemplateParser::require_declared_prefixes(Part& element) {
  for (std::size_t at = 0; at < 2 * element.attributes || at == 0; at += at == 0 ? 1 : 2) {
    const std::string name = element.parts[at].text;
    const std::string prefix = name.substr(0, name.find(':'));
    if (prefix == name || prefix == "xml" || (prefix == "xmlns" && at > 0) || element.declared.contains(prefix))
      continue;
    if (is_for_edit_) {
      result_->free_prefixes.push_back(prefix);
      continue;
    }
    const auto given = rule_.options.namespaces.find(prefix);
    if (given == rule_.options.namespaces.end())
      throw SyntaxError(element.parts[at].offset, "the prefix " + prefix + " is not declared",
                        "add xmlns:" + prefix + "=\"URI\", or give it with --ns");
    element.declared.insert(*given);
    for (const std::string& text : {"xmlns:" + prefix, given->second}) element.parts.emplace_back().text = text;
    ++element.attributes;
  }
}

void TemplateParser::parse_name(Part& out) {
  if (peek() == '$') return parse_variable(out);
  if (peek() == '{') {
    begin(out, Part::Type::text);
    return parse_braced(out.parts.emplace_back(), &TemplateParser::parse_part);
  }
  begin(out, Part::Type::literal);
  out.text = {text_.data() + at_, text::skip_xml_name(text_.data() + at_, text_.data() + text_.size())};
  if (out.text.empty())
    fail_expecting("a name", "a name is an XML name, a $variable or a {TERM}; a tag ends in > or />");
  at_ += out.text.size();
}

void TemplateParser::parse_attribute(Part& element) {
  Part name;
  parse_name(name);
  for (std::size_t at = 1; at < element.parts.size() && name.type == Part::Type::literal; at += 2) {
    if (element.parts[at].text == name.text) throw SyntaxError(name.offset, "the element has this attribute already");
  }
  if (!take("=")) fail_expecting("'=' after the attribute's name");
  Part value;
  parse_attribute_value(value);
  note_declaration(element, name, value);
  element.parts.push_back(std::move(name));
  element.parts.push_back(std::move(value));
  ++element.attributes;
}

void TemplateParser::parse_attribute_value(Part& out) {
  skip_space();
  if (peek() == '$') return parse_variable(out);
  if (peek() == '{') return parse_braced(out, &TemplateParser::parse_part);
  const char quote = peek();
  if (quote != '"' && quote != '\'') fail_expecting("an attribute value", "write x=\"text\", x=$name or x={TERM}");
  begin(out, Part::Type::text);
  for (++at_; peek() != quote;) {
    if (at_end()) throw SyntaxError(out.offset, "the attribute value has no closing quote");
    if (!take_term_in_text(out)) take_xml_character(out);
  }
  ++at_;
}

void TemplateParser::take_xml_character(Part& text) {
  std::string& literal = literal_at_end(text);
  if (peek() != '&') {
    literal += text_[at_++];
    return;
  }
  const char* next = text_.data() + at_;
  const char32_t code = text::read_xml_reference(next, text_.data() + text_.size());
  if (code == text::kNoCodePoint) throw SyntaxError(at_, "bad reference", "write &amp; for an ampersand");
  text::append_utf8(literal, code);
  at_ = static_cast<std::size_t>(next - text_.data());
}

// White space with a line break in it only lays the template out.
void TemplateParser::parse_content(Part& element) {
  while (peek() != '<' || peek(1) != '/') {
    if (at_end()) fail_expecting("an end tag", "</> closes any element");
    const std::string_view space = text_.substr(at_, text_.find_first_not_of(" \t\r\n", at_) - at_);
    Part text{Part::Type::text, at_};
    if (peek() == '<') {
      parse_element(element.parts.emplace_back());
    } else if (peek() == '{') {
      parse_braced(element.parts.emplace_back(), &TemplateParser::parse_item);
    } else if (space.find('\n') != std::string_view::npos && text::is_one_of(peek(space.size()), "<{$")) {
      at_ += space.size();
    } else {
      const bool is_term = take_term_in_text(text);
      while (!is_term && (text.parts.empty() || !(at_end() || text::is_one_of(peek(), "<{$"))))
        take_xml_character(text);
      element.parts.push_back(std::move(text.parts[0]));
    }
  }
}

// What is no term was literal text before there were terms, and stays so. So does a scalar by itself.
bool TemplateParser::take_term_in_line(Part& text) {
  if (peek() != '$' || peek(1) != '{') return take_term_in_text(text);
  const std::size_t start = at_;
  Part own{Part::Type::text, at_};
  try {
    const std::string_view inside = text::trimmed(text_.substr(at_ + 2));
    if (inside.find_first_of("{[<") != 0) take_term_in_text(own);
  } catch (const UnknownVariable&) {
    throw;
  } catch (const SyntaxError&) {
    depth_ = 0;
  }
  if (own.parts.empty() || own.parts[0].type == Part::Type::text) {
    at_ = start;
    return false;
  }
  text.parts.push_back(std::move(own.parts[0]));
  return true;
}

std::shared_ptr<Template> TemplateParser::parse_line() {
  result_->text = text_;
  Part& line = result_->root;
  begin(line, Part::Type::text);
  while (!at_end()) {
    if (take_term_in_line(line)) continue;
    const bool is_escape = peek() == '\\' && text::is_one_of(peek(1), "tn\\");
    literal_at_end(line) += !is_escape ? peek() : peek(1) == 't' ? '\t' : peek(1) == 'n' ? '\n' : '\\';
    at_ += is_escape ? 2 : 1;
  }
  const bool has_term =
      std::ranges::any_of(line.parts, [](const Part& part) { return part.type > Part::Type::argument; });
  result_->style = has_term ? Template::Style::line_for_row : Template::Style::line_for_binding;
  analyse_template(*result_);
  return result_;
}

}  // namespace barq::query
