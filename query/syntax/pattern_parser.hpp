// The parser of patterns: recursive descent over the language of docs/language.md. Elements are parsed in
// pattern_elements.cpp, and edits in pattern_edits.cpp.
#pragma once

#include "query/syntax/template_parser.hpp"

namespace barq::query {

class PatternParser {
 public:
  PatternParser(Scanner& in, Rule& rule);

  // Reads all the rest of the text, and gives the rule its pattern, variables and operations. Throws SyntaxError.
  void parse();

 private:
  using Pattern = engine::Pattern;
  using Container = engine::form::Container;

  // A part that starts with +. Where it is inserted can be decided only when its container has ended.
  struct Addition {
    const Container* container;
    std::size_t operation;  // This is an index into the rule's operations.
    std::size_t offset;
    std::size_t items_before;
    bool follows_gap;
    bool precedes_gap = false;
    std::optional<std::string> fixed_key = {};  // A member that is added has this key, unless a term gives the key.
  };

  // An edit's template may use variables that the pattern binds further on. So it is skipped at first, and parsed from
  // its offset once the whole pattern is known.
  struct SkippedTemplate {
    EditForm form;
    std::size_t offset;
  };

  // Patterns are built in place, which keeps the frames of this recursion small.
  void parse_pattern(Pattern& out);
  void parse_alternatives(Pattern& out);
  void parse_conjunction(Pattern& out);
  void parse_operands(Pattern& out, std::vector<Pattern>& operands, std::string_view sign,
                      void (PatternParser::*parse_one)(Pattern&));
  void parse_unary(Pattern& out);
  void parse_atom(Pattern& out);
  void parse_group(Pattern& out);
  void parse_word(Pattern& out);
  void parse_variable(Pattern& out);
  // If the name is an argument's, gives that argument's value. Otherwise fills in the variable and gives null.
  const engine::Tree* take_variable(engine::form::Variable& variable);
  void parse_compared_variable(Pattern& out);
  void parse_item(Container& container);
  void parse_regex(Pattern& out);
  void parse_comparison(Pattern& out);
  void parse_string(Pattern& out);
  void parse_number(Pattern& out);
  std::string_view take_number();
  void parse_list(Pattern& out, engine::Kind kind, char close);
  void parse_member(Container& object);
  void parse_key(Pattern& out);

  void parse_element(Pattern& out);
  void parse_name(Pattern& out);
  void parse_attribute(Container& element);
  void parse_attribute_value(Pattern& out);
  void parse_text(Container& element);
  void take_xml_character(std::string& text, bool is_in_attribute);

  void parse_replacement(Pattern& out);
  void parse_addition(const Container& container, EditForm form);
  std::shared_ptr<Template> add_operation(Operation::Action action, EditForm form);
  bool take_removal_sign();
  void add_removal(Pattern& value);
  void add_gap(Container& container);
  void finish_container(Pattern& out);
  void place_insertion(Container& container, const Addition& insertion);
  Pattern members_that_are_set(std::span<const Addition> additions);
  void parse_templates();

  engine::Presence take_presence();
  engine::form::Member& add_parsed_member(Container& container, engine::Presence presence, Pattern&& key);
  void count_optional_part();
  // Gives the pattern its form, which starts at the present place.
  template <class Form>
  Form& begin(Pattern& out) const {
    out.offset = static_cast<std::uint32_t>(in_.offset());
    return out.form.emplace<Form>();
  }

  Scanner& in_;
  Scanner::Section section_;
  Rule& rule_;
  std::size_t variable_uses_ = 0;
  std::size_t optional_parts_ = 0;
  std::vector<Addition> additions_;
  std::vector<SkippedTemplate> templates_;  // There is one for each of the rule's operations, in their order.
};

// Adds a member whose key and value are still to be filled in.
engine::form::Member& add_member(engine::form::Container& container, engine::Presence presence);
// Makes `out` the pattern that matches just this value. Throws SyntaxError, at the offset of `out`, if the value is
// nested too deep.
void copy_as_pattern(const engine::Tree& document, engine::Node value, bool partial, engine::Pattern& out);
// Makes the container open and unordered, which is how -p reads it.
void make_partial(engine::form::Container& container);

}  // namespace barq::query
