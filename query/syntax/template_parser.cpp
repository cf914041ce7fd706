#include "query/syntax/template_parser.hpp"

#include <algorithm>

#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"
#include "query/syntax/path_parser.hpp"

namespace barq::query {
namespace {

constexpr std::size_t kMaxTemplateDepth = 200;

}  // namespace

std::shared_ptr<Template> TemplateParser::parse_document() {
  if (const std::size_t bad = text::find_bad_utf8(text_); bad < text_.size())
    throw SyntaxError(bad, "the template is not valid UTF-8");
  result_->text = text_;
  parse_part(result_->root);
  require_end(false);
  analyse_template(*result_);
  return result_;
}

void TemplateParser::require_end(bool has_comments) {
  for (skip_space(); has_comments && peek() == '#'; skip_space()) at_ = std::min(text_.find('\n', at_), text_.size());
  if (at_end()) return;
  if (at_ > 0 && text::is_digit(text_[at_ - 1]) && text::is_digit(peek(1)))
    fail_expecting("the end of the template", "a string goes in double quotes");
  fail_expecting("the end of the template", peek() == '.'
                                                ? "a list goes in brackets, as in [$a...], and a variable has no path"
                                                : "put several values in [...] or {...}, or in a string: \"$a $b\"");
}

std::shared_ptr<Template> TemplateParser::parse_edit(EditForm form, std::size_t offset,
                                                     std::optional<std::size_t> variable) {
  if (const std::size_t bad = text::find_bad_utf8(text_); bad < text_.size())
    throw SyntaxError(bad, "the template is not valid UTF-8");
  is_for_edit_ = true;
  takes_any_variable_ = !variable;
  at_ = offset;
  skip_space();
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

void TemplateParser::fail_expecting(std::string_view what, const char* hint) const {
  throw SyntaxError(at_, std::string(at_end() ? "the template ends early: expected " : "expected ").append(what), hint);
}

void TemplateParser::skip_space() {
  while (text::is_space(peek())) ++at_;
}

bool TemplateParser::take(std::string_view token) {
  skip_space();
  if (!text_.substr(at_).starts_with(token)) return false;
  at_ += token.size();
  return true;
}

std::string_view TemplateParser::name_at(std::size_t offset) const {
  const std::string_view rest = text_.substr(std::min(offset, text_.size()));
  const auto is_in_name = [](char c) { return text::is_letter(c) || text::is_digit(c) || c == '_'; };
  if (rest.empty() || text::is_digit(rest[0])) return {};
  return {rest.begin(), std::ranges::find_if_not(rest, is_in_name)};
}

void TemplateParser::go_deeper() {
  if (++depth_ > kMaxTemplateDepth) throw SyntaxError(at_, "the template is nested more than 200 deep");
}

void TemplateParser::parse_part(Part& out) {
  go_deeper();
  parse_primary(out);
  if (take("??")) {
    std::vector<Part> choices;
    choices.push_back(std::move(out));
    do {
      parse_primary(choices.emplace_back());
    } while (take("??"));
    out = {Part::Type::fallback, choices[0].offset};
    out.parts = std::move(choices);
  }
  --depth_;
}

void TemplateParser::parse_primary(Part& out) {
  skip_space();
  switch (peek()) {
    case '{': return parse_object(out);
    case '[': return parse_array(out);
    case '<': return parse_element(out);
    case '"': return parse_string(out);
    case '.': return parse_path(out);
    case '$': return name_at(at_ + 1).empty() ? parse_path(out) : parse_variable(out);
    case '\'': fail_expecting("a value", "strings take double quotes");
    default: return parse_word(out);
  }
}

void TemplateParser::parse_object(Part& out) {
  begin(out, Part::Type::object);
  for (++at_; !take("}");) {
    parse_member(out);
    if (!take(",") && peek() != '}')
      fail_expecting("',' or '}'",
                     peek() == '.' ? "a list goes in brackets, as in [$a...], and a variable has no path" : "");
  }
}

void TemplateParser::parse_member(Part& object) {
  parse_key(object.parts.emplace_back());
  if (!take(":")) fail_expecting("':' after the key", "write key: $variable, or key: .path");
  parse_part(object.parts.emplace_back());
}

void TemplateParser::parse_key(Part& out) {
  if (peek() == '"') return parse_string(out);
  if (peek() == '$') return parse_variable(out);
  begin(out, Part::Type::literal);
  while (text::is_letter(peek()) || text::is_digit(peek()) || peek() == '_' || (peek() == '-' && !out.text.empty()))
    out.text += text_[at_++];
  if (out.text.empty()) fail_expecting("a key", "a key is a word, a \"string\" or a $variable");
}

void TemplateParser::parse_array(Part& out) {
  begin(out, Part::Type::array);
  for (++at_; !take("]");) {
    parse_item(out.parts.emplace_back());
    if (!take(",") && peek() != ']') fail_expecting("',' or ']'");
  }
}

void TemplateParser::parse_item(Part& out) {
  parse_part(out);
  if (!take("...")) return;
  Part list{Part::Type::list, out.offset};
  list.parts.push_back(std::move(out));
  out = std::move(list);
}

// It starts with a $, or has only its name in ${name}.
void TemplateParser::parse_variable(Part& out) {
  begin(out, Part::Type::variable);
  if (peek() == '$') ++at_;
  const std::string name(name_at(at_));
  if (name.empty()) fail_expecting("a variable name");
  at_ += name.size();
  out.variable = static_cast<std::size_t>(std::ranges::find(rule_.variables, name) - rule_.variables.begin());
  out.argument = rule_.options.argument(name);
  if (out.argument != nullptr) {
    out.type = Part::Type::argument;
  } else if (out.variable == rule_.variables.size()) {
    out.type = Part::Type::foreign_variable;
    if (!takes_any_variable_ && !other_variables_.contains(name))
      throw UnknownVariable(out.offset, "the template uses $" + name + ", which the pattern does not bind",
                            "bind it there, or give it with --arg; in text, write $$ for a dollar sign");
  }
}

void TemplateParser::parse_path(Part& out) {
  begin(out, Part::Type::path);
  try {
    PathParser parser(text_.substr(at_), false);
    out.path = std::make_shared<const Path>(parser.parse_start());
    at_ += parser.offset();
  } catch (SyntaxError& error) {
    error.offset += at_;
    throw;
  }
}

void TemplateParser::parse_word(Part& out) {
  begin(out, Part::Type::literal);
  const std::string_view word = name_at(at_);
  if (!word.empty() && peek(word.size()) == '(') return parse_call(out, word);
  if (word == "true" || word == "false" || word == "null") {
    out.kind = word == "null" ? engine::Kind::null : engine::Kind::boolean;
    out.text = word;
  } else if (const char* end = text::skip_json_number(text_.data() + at_, text_.data() + text_.size())) {
    out.kind = engine::Kind::number;
    out.text = {text_.data() + at_, end};
  } else {
    fail_expecting("a value", "a variable starts with $, a path with a dot, and a string goes in double quotes");
  }
  at_ += out.text.size();
}

void TemplateParser::parse_call(Part& out, std::string_view name) {
  const Function* const function = find_function(name);
  if (function == nullptr)
    throw SyntaxError(at_, "unknown function " + std::string(name), "there are " + function_names());
  begin(out, Part::Type::call);
  out.function = function;
  at_ += name.size() + 1;
  if (function->argument != Function::Argument::required && take(")")) return;
  if (function->argument == Function::Argument::none) fail_expecting("')'", "this function takes no argument");
  parse_part(out.parts.emplace_back());
  if (!take(")")) fail_expecting("')'");
}

}  // namespace barq::query
