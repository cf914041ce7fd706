// Recursive descent over the grammar in docs/templates.md. Elements and text are parsed in template_text.cpp.
#pragma once

#include <set>

#include "query/syntax/rule.hpp"
#include "query/syntax/template.hpp"

namespace barq::query {

// What stands after =>, or after a +.
enum class EditForm : std::uint8_t { nothing, value, member, attribute };

// All of it throws SyntaxError.
class TemplateParser {
 public:
  // The variables are the rule's. One that only `other_variables` has is absent.
  TemplateParser(std::string_view text, const Rule& rule, const std::set<std::string>& other_variables,
                 std::size_t number)
      : text_(text), rule_(rule), other_variables_(other_variables) {
    result_->number = number;
  }

  std::shared_ptr<Template> parse_document();
  // The text of --print.
  std::shared_ptr<Template> parse_line();

  // That of an edit, from this offset on, to be filled for each place of the variable. Without a variable it is only
  // read over, since the pattern may bind what it uses later.
  std::shared_ptr<Template> parse_edit(EditForm form, std::size_t offset, std::optional<std::size_t> variable);
  std::size_t offset() const { return at_; }
  void require_end(bool has_comments);

 private:
  using Part = TemplatePart;

  // Parts are built in place, which keeps the frames of this recursion small.
  void parse_part(Part& out);
  void parse_primary(Part& out);
  void parse_object(Part& out);
  void parse_member(Part& object);
  void parse_key(Part& out);
  void parse_array(Part& out);
  void parse_item(Part& out);
  void parse_variable(Part& out);
  void parse_path(Part& out);
  void parse_word(Part& out);
  void parse_call(Part& out, std::string_view name);

  void parse_string(Part& out);
  void parse_element(Part& out);
  void parse_name(Part& out);
  void parse_attribute(Part& element);
  void parse_attribute_value(Part& out);
  void note_declaration(Part& element, const Part& name, const Part& value) const;
  void require_declared_prefixes(Part& element);
  void parse_content(Part& element);
  void parse_braced(Part& out, void (TemplateParser::*parse_inside)(Part&));
  bool take_term_in_text(Part& text);
  bool take_term_in_line(Part& text);
  void take_xml_character(Part& text);
  std::string& literal_at_end(Part& text);

  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  bool at_end() const { return at_ == text_.size(); }
  void skip_space();
  bool take(std::string_view token);
  std::string_view name_at(std::size_t offset) const;
  void begin(Part& out, Part::Type type) const { out = {type, at_}; }
  void go_deeper();
  [[noreturn]] void fail_expecting(std::string_view what, const char* hint = "") const;

  std::string_view text_;
  const Rule& rule_;
  const std::set<std::string>& other_variables_;
  std::shared_ptr<Template> result_ = std::make_shared<Template>();
  engine::Declarations declared_;  // Around the place that has been reached.
  bool is_for_edit_ = false;
  bool takes_any_variable_ = false;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
};

// In --print, this one is not a reason to take the text as a literal.
struct UnknownVariable : SyntaxError {
  using SyntaxError::SyntaxError;
};

}  // namespace barq::query
