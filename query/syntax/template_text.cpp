// The parts of a template that are mostly text: strings, elements, and the line of --print.
#include <algorithm>
#include <utility>

#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"
#include "query/syntax/element_syntax.hpp"
#include "query/syntax/template_parser.hpp"

namespace barq::query {

std::string& TemplateParser::literal_at_end(Part& text) {
  if (text.parts.empty() || text.parts.back().type != Part::Type::literal)
    text.parts.push_back({Part::Type::literal, in_.offset()});
  return text.parts.back().text;
}

// Takes $$, $name or ${TERM}. Any other dollar is itself.
bool TemplateParser::take_term_in_text(Part& text) {
  if (in_.peek() != '$') return false;
  if (in_.peek(1) == '$') {
    literal_at_end(text) += '$';
    in_.advance(2);
    return true;
  }
  if (in_.peek(1) != '{' && in_.peek_name(1).empty()) return false;
  Part term;
  if (in_.peek(1) != '{') {
    parse_variable(term);
  } else {
    in_.advance();
    const std::string_view name = in_.peek_name(1);
    const bool is_only_name = !name.empty() && in_.peek(name.size() + 1) == '}';
    parse_braced(in_, [&] { is_only_name ? parse_variable(term) : parse_part(term); });
  }
  // Text may be added to the last literal, which must not change one that was written as a term.
  if (term.type == Part::Type::literal) term = {Part::Type::text, term.offset, {term}};
  text.parts.push_back(std::move(term));
  return true;
}

void TemplateParser::parse_string(Part& out) {
  begin(out, Part::Type::text);
  const auto take_some = [&] {
    if (take_term_in_text(out)) return;
    std::string& literal = literal_at_end(out);
    if (in_.peek() != '\\') return literal.push_back(in_.take_byte());
    text::append_utf8(literal, in_.take_escape('"', "strings are written as in JSON, with $name or ${TERM} inside"));
  };
  in_.take_quoted("string", take_some, "write \\\" for a quote inside");
  if (out.parts.size() == 1 && out.parts[0].type == Part::Type::literal) out = Part(out.parts[0]);
}

void TemplateParser::parse_element(Part& out) {
  in_.go_deeper();
  begin(out, Part::Type::element);
  engine::Declarations outer = declared_;
  out.declared = outer;
  parse_element_syntax(in_, {.name = [&] { parse_name(out.parts.emplace_back()); },
                             .attribute = [&] { parse_attribute(out); },
                             .after_attributes =
                                 [&] {
                                   require_declared_prefixes(out);
                                   declared_ = out.declared;
                                 },
                             .child_element = [&] { parse_element(out.parts.emplace_back()); },
                             .item = [&] { parse_item(out.parts.emplace_back()); },
                             .text = [&] { parse_text(out); }});
  declared_ = std::move(outer);
  in_.go_up();
}

void TemplateParser::note_declaration(Part& element, const Part& name, const Part& value) const {
  if (name.text != "xmlns" && !name.text.starts_with("xmlns:")) return;
  const std::string prefix = name.text.substr(std::min(name.text.size(), std::string_view("xmlns:").size()));
  const bool is_fixed =
      value.type == Part::Type::text && value.parts.size() == 1 && value.parts[0].type == Part::Type::literal;
  if (!prefix.empty() && (!is_fixed || prefix == "xml" || prefix == "xmlns"))
    throw SyntaxError(name.offset, "a prefix other than xml and xmlns is declared with a fixed URI",
                      "as in xmlns:p=\"urn:p\"");
  // A URI that is not fixed is noted as one that no document has, so an element that is copied in will declare its own.
  element.declared[prefix] = is_fixed ? value.parts[0].text : "\xFF";
}

// A prefix that --ns gives is declared where it is first needed. For an edit, only the place in the document can tell
// whether a prefix is declared, so its prefixes are just noted.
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
  if (in_.peek() == '$') return parse_variable(out);
  if (in_.peek() == '{') {
    begin(out, Part::Type::text);
    return parse_braced(in_, [&] { parse_part(out.parts.emplace_back()); });
  }
  begin(out, Part::Type::literal);
  out.text = take_xml_name(in_, "a name is an XML name, a $variable or a {TERM}; a tag ends in > or />");
}

void TemplateParser::parse_attribute(Part& element) {
  Part name;
  parse_name(name);
  for (std::size_t at = 1; at < element.parts.size() && name.type == Part::Type::literal; at += 2) {
    if (element.parts[at].text == name.text) throw SyntaxError(name.offset, "the element has this attribute already");
  }
  take_attribute_equals(in_, {});
  Part value;
  parse_attribute_value(value);
  note_declaration(element, name, value);
  element.parts.push_back(std::move(name));
  element.parts.push_back(std::move(value));
  ++element.attributes;
}

void TemplateParser::parse_attribute_value(Part& out) {
  if (in_.peek() == '$') return parse_variable(out);
  if (in_.peek() == '{') return parse_braced(in_, [&] { parse_part(out); });
  if (in_.peek() != '"' && in_.peek() != '\'')
    in_.fail_expecting("an attribute value", "write x=\"text\", x=$name or x={TERM}");
  begin(out, Part::Type::text);
  in_.take_quoted("attribute value", [&] {
    if (!take_term_in_text(out)) take_xml_character(out);
  });
}

void TemplateParser::take_xml_character(Part& text) {
  std::string& literal = literal_at_end(text);
  if (in_.peek() != '&') return literal.push_back(in_.take_byte());
  text::append_utf8(literal, in_.take_reference(false));
}

// Reads one term, or literal text up to the next term or markup.
void TemplateParser::parse_text(Part& element) {
  const auto ends_literal = [](char c) { return text::is_one_of(c, "<{$"); };
  // White space with a line break in it only lays the template out.
  const std::string_view space = in_.rest().substr(0, in_.rest().find_first_not_of(" \t\r\n"));
  if (space.find('\n') != std::string_view::npos && ends_literal(in_.peek(space.size())))
    return in_.advance(space.size());
  Part text{Part::Type::text, in_.offset()};
  if (!take_term_in_text(text)) {
    do {
      take_xml_character(text);
    } while (!in_.at_end() && !ends_literal(in_.peek()));
  }
  element.parts.push_back(std::move(text.parts[0]));
}

// In --print, a ${...} that is no term is literal text, and so is one that holds only a scalar, a string or a
// container. A variable that nothing binds is still an error, since it is surely a slip.
bool TemplateParser::take_term_in_line(Part& text) {
  if (!in_.at("${")) return take_term_in_text(text);
  const Scanner start = in_;
  Part own{Part::Type::text, in_.offset()};
  try {
    const std::string_view inside = text::trimmed(in_.rest().substr(2));
    if (inside.find_first_of("{[<") != 0) take_term_in_text(own);
    // The literal text may be any bytes, but a term may not.
    in_.stretch(start.offset(), in_.offset()).require_utf8();
  } catch (const SyntaxError&) {
    if (has_unbound_variable_) throw;
    own.parts.clear();
  }
  if (own.parts.empty() || own.parts[0].type == Part::Type::text) {
    in_ = start;
    return false;
  }
  text.parts.push_back(std::move(own.parts[0]));
  return true;
}

std::shared_ptr<Template> TemplateParser::parse_line() {
  result_->text = in_.rest();
  Part& line = result_->root;
  begin(line, Part::Type::text);
  while (!in_.at_end()) {
    if (take_term_in_line(line)) continue;
    const bool is_escape = in_.peek() == '\\' && text::is_one_of(in_.peek(1), "tn\\");
    literal_at_end(line) += !is_escape ? in_.peek() : in_.peek(1) == 't' ? '\t' : in_.peek(1) == 'n' ? '\n' : '\\';
    in_.advance(is_escape ? 2 : 1);
  }
  const bool has_term =
      std::ranges::any_of(line.parts, [](const Part& part) { return part.type > Part::Type::argument; });
  result_->style = has_term ? Template::Style::line_for_row : Template::Style::line_for_binding;
  analyse_template(*result_);
  return result_;
}

}  // namespace barq::query
