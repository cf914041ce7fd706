// The parser of templates: recursive descent over the language of docs/templates.md. Strings, elements and the text of
// --print are parsed in template_text.cpp.
#pragma once

#include <set>

#include "query/syntax/rule.hpp"
#include "query/syntax/scanner.hpp"
#include "query/syntax/template.hpp"

namespace barq::query {

// What an edit's template consists of. A removal has nothing, => has a value, and + has what its container holds.
enum class EditForm : std::uint8_t { nothing, value, member, attribute };

// A parser reads one template. Each of its functions throws SyntaxError.
class TemplateParser {
 public:
  // A template may use the rule's variables and arguments. It may also use `other_variables`, which other rules bind,
  // and which are always absent for this rule.
  TemplateParser(Scanner& in, const Rule& rule, const std::set<std::string>* other_variables = nullptr);

  // Reads all the rest of the text as the template of --emit.
  std::shared_ptr<Template> parse_document();
  // Reads all the rest of the text as the line of --print.
  std::shared_ptr<Template> parse_line();
  // Reads an edit's template, which is filled for each place of the variable, and stops where the template ends.
  // Without a variable, the template is only skipped and may use any name, since the pattern may bind that later.
  std::shared_ptr<Template> parse_edit(EditForm form, std::optional<std::size_t> variable);
  // Reads the value of an edit that stands outside any pattern, so that its text has not been checked as UTF-8 yet.
  std::shared_ptr<Template> parse_replacement(std::size_t variable);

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
  void parse_text(Part& element);
  bool take_term_in_text(Part& text);
  bool take_term_in_line(Part& text);
  void take_xml_character(Part& text);
  std::string& literal_at_end(Part& text);

  void begin(Part& out, Part::Type type) const { out = {type, in_.offset()}; }

  Scanner& in_;
  Scanner::Section section_;
  const Rule& rule_;
  const std::set<std::string>* other_variables_;
  std::shared_ptr<Template> result_ = std::make_shared<Template>();
  engine::Declarations declared_;  // The elements around the scanner's place declare these namespaces.
  bool is_for_edit_ = false;
  bool takes_any_variable_ = false;
  bool has_unbound_variable_ = false;  // This is set just before the error for such a variable is thrown.
};

// Fails unless only white space follows the template that has just been read.
void require_end_of_template(Scanner& in);

}  // namespace barq::query
