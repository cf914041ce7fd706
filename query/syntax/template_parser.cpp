#include "query/syntax/template_parser.hpp"

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "query/syntax/path_parser.hpp"

namespace barq::query {
namespace {

constexpr Language kTemplateLanguage{.name = "template",
                                     .max_depth = 200,
                                     .too_deep = "the template is nested more than 200 deep",
                                     .may_have_comments = false};

}  // namespace

void require_end_of_template(Scanner& in) {
  in.skip_space();
  if (in.at_end()) return;
  // The rest may be that of a date such as 2024-06-01, which is read as a number up to its first hyphen.
  if (in.offset() > 0 && text::is_digit(in.since(0).back()) && text::is_digit(in.peek(1)))
    in.fail_expecting("the end of the template", "a string goes in double quotes");
  in.fail_expecting("the end of the template",
                    in.peek() == '.' ? "a list goes in brackets, as in [$a...], and a variable has no path"
                                     : "put several values in [...] or {...}, or in a string: \"$a $b\"");
}

TemplateParser::TemplateParser(Scanner& in, const Rule& rule, const std::set<std::string>* other_variables)
    : in_(in), section_(in, kTemplateLanguage), rule_(rule), other_variables_(other_variables) {}

std::shared_ptr<Template> TemplateParser::parse_document() {
  in_.require_utf8();
  result_->text = in_.rest();
  parse_part(result_->root);
  require_end_of_template(in_);
  analyse_template(*result_);
  return result_;
}

std::shared_ptr<Template> TemplateParser::parse_replacement(std::size_t variable) {
  in_.require_utf8();
  return parse_edit(EditForm::value, variable);
}

std::shared_ptr<Template> TemplateParser::parse_edit(EditForm form, std::optional<std::size_t> variable) {
  is_for_edit_ = true;
  takes_any_variable_ = !variable;
  in_.skip_space();
  Part& root = result_->root;
  if (form == EditForm::value) parse_part(root);
  if (form == EditForm::member || form == EditForm::attribute) begin(root, Part::Type::object);
  if (form == EditForm::member) parse_member(root);
  if (form == EditForm::attribute) parse_attribute(root);
  if (!root.declared.empty() && form == EditForm::attribute)
    throw SyntaxError(root.offset, "a declaration is no attribute",
                      "a new name's prefix is declared for it if --ns gives it");
  if (!variable) return result_;
  result_->line_variables = engine::only(*variable);
  analyse_template(*result_);
  if (!result_->aggregates.empty())
    throw SyntaxError(result_->aggregates[0]->offset, "an edit cannot have an aggregate",
                      "length([$x...]) counts within one match");
  return result_;
}

void TemplateParser::parse_part(Part& out) {
  in_.go_deeper();
  parse_primary(out);
  if (in_.take("??")) {
    std::vector<Part> choices;
    choices.push_back(std::move(out));
    do {
      parse_primary(choices.emplace_back());
    } while (in_.take("??"));
    out = {Part::Type::fallback, choices[0].offset};
    out.parts = std::move(choices);
  }
  in_.go_up();
}

void TemplateParser::parse_primary(Part& out) {
  in_.skip_space();
  switch (in_.peek()) {
    case '{': return parse_object(out);
    case '[': return parse_array(out);
    case '<': return parse_element(out);
    case '"': return parse_string(out);
    case '.': return parse_path(out);
    case '$': return in_.peek_name(1).empty() ? parse_path(out) : parse_variable(out);
    case '\'': in_.fail_expecting("a value", "strings take double quotes");
    default: return parse_word(out);
  }
}

void TemplateParser::parse_object(Part& out) {
  begin(out, Part::Type::object);
  for (in_.advance(); !in_.take("}");) {
    parse_member(out);
    if (!in_.take(",") && in_.peek() != '}')
      in_.fail_expecting("',' or '}'",
                         in_.peek() == '.' ? "a list goes in brackets, as in [$a...], and a variable has no path" : "");
  }
}

void TemplateParser::parse_member(Part& object) {
  parse_key(object.parts.emplace_back());
  if (!in_.take(":")) in_.fail_expecting("':' after the key", "write key: $variable, or key: .path");
  parse_part(object.parts.emplace_back());
}

void TemplateParser::parse_key(Part& out) {
  if (in_.peek() == '"') return parse_string(out);
  if (in_.peek() == '$') return parse_variable(out);
  begin(out, Part::Type::literal);
  out.text = in_.take_word();
  if (out.text.empty()) in_.fail_expecting("a key", "a key is a word, a \"string\" or a $variable");
}

void TemplateParser::parse_array(Part& out) {
  begin(out, Part::Type::array);
  for (in_.advance(); !in_.take("]");) {
    parse_item(out.parts.emplace_back());
    if (!in_.take(",") && in_.peek() != ']') in_.fail_expecting("',' or ']'");
  }
}

void TemplateParser::parse_item(Part& out) {
  parse_part(out);
  if (!in_.take("...")) return;
  Part list{Part::Type::list, out.offset};
  list.parts.push_back(std::move(out));
  out = std::move(list);
}

// A variable starts with a $, except in ${name}, where only its name is left to read.
void TemplateParser::parse_variable(Part& out) {
  begin(out, Part::Type::variable);
  const std::string name(in_.take_variable());
  out.variable = static_cast<std::size_t>(std::ranges::find(rule_.variables, name) - rule_.variables.begin());
  out.argument = rule_.options.argument(name);
  if (out.argument != nullptr) {
    out.type = Part::Type::argument;
  } else if (out.variable == rule_.variables.size()) {
    out.type = Part::Type::foreign_variable;
    if (takes_any_variable_ || (other_variables_ != nullptr && other_variables_->contains(name))) return;
    has_unbound_variable_ = true;
    throw SyntaxError(out.offset, "the template uses $" + name + ", which the pattern does not bind",
                      "bind it there, or give it with --arg; in text, write $$ for a dollar sign");
  }
}

void TemplateParser::parse_path(Part& out) {
  begin(out, Part::Type::path);
  out.path = std::make_shared<const Path>(PathParser(in_).parse_embedded());
}

void TemplateParser::parse_word(Part& out) {
  begin(out, Part::Type::literal);
  const std::string_view word = in_.peek_name();
  if (!word.empty() && in_.peek(word.size()) == '(') return parse_call(out, word);
  if (word == "true" || word == "false" || word == "null") {
    out.kind = word == "null" ? engine::Kind::null : engine::Kind::boolean;
    out.text = word;
  } else if (const std::string_view number = in_.peek_number(); !number.empty()) {
    out.kind = engine::Kind::number;
    out.text = number;
  } else {
    in_.fail_expecting("a value", "a variable starts with $, a path with a dot, and a string goes in double quotes");
  }
  in_.advance(out.text.size());
}

void TemplateParser::parse_call(Part& out, std::string_view name) {
  const Function* const function = find_function(name);
  if (function == nullptr)
    throw SyntaxError(in_.offset(), "unknown function " + std::string(name), "there are " + function_names());
  begin(out, Part::Type::call);
  out.function = function;
  in_.advance(name.size() + 1);
  if (function->argument != Function::Argument::required && in_.take(")")) return;
  if (function->argument == Function::Argument::none) in_.fail_expecting("')'", "this function takes no argument");
  parse_part(out.parts.emplace_back());
  in_.expect(")");
}

}  // namespace barq::query
