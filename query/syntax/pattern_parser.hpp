// Recursive descent over the grammar in docs/language.md. Elements are parsed in pattern_elements.cpp, and edits in
// pattern_edits.cpp.
#pragma once

#include "query/syntax/template_parser.hpp"

namespace barq::query {

class PatternParser {
 public:
  PatternParser(std::string_view text, Rule& rule, bool has_comments)
      : text_(text), rule_(rule), has_comments_(has_comments) {}

  void parse();

 private:
  using Pattern = engine::Pattern;
  using Container = engine::form::Container;

  // A + part, until its container ends.
  struct Addition {
    const Container* container;
    std::size_t operation;
    std::size_t offset;
    std::size_t items_before;
    bool follows_gap;
    bool precedes_gap = false;
    std::optional<std::string> fixed_key = {};
  };

  // Patterns are built in place, which keeps the frames of this recursion small.
  void parse_pattern(Pattern& out);
  void parse_alternatives(Pattern& out);
  void parse_conjunction(Pattern& out);
  void parse_operands(Pattern& out, std::vector<Pattern>& operands, std::string_view sign,
                      void (PatternParser::*parse_one)(Pattern&));
  void parse_unary(Pattern& out);
  void parse_atom(Pattern& out);
  void parse_enclosed(Pattern& out, char close);
  void parse_word(Pattern& out);
  void parse_variable(Pattern& out);
  // Gives the value if it is an argument's name, and otherwise fills in the variable.
  const engine::Tree* take_variable(engine::form::Variable& variable);
  void parse_compared_variable(Pattern& out);
  void parse_item(Container& container);
  void parse_regex(Pattern& out);
  void parse_comparison(Pattern& out);
  void parse_string(Pattern& out);
  void parse_number(Pattern& out);
  std::string take_string();
  std::string take_number();
  void parse_list(Pattern& out, engine::Kind kind, char close);
  void parse_member(Container& object);
  void parse_key(Pattern& out);

  void parse_element(Pattern& out);
  void parse_content(Container& element);
  void parse_name(Pattern& out);
  void parse_attribute(Container& element);
  void parse_attribute_value(Pattern& out);
  void parse_text(Container& element);
  void parse_end_tag(std::string_view name);
  std::string decode_references(std::size_t first, std::size_t end, bool in_attribute) const;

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

  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  bool at_end() const { return at_ == text_.size(); }
  void skip_space();
  bool take(std::string_view token);
  std::string_view take_word(bool with_hyphens);
  std::string_view take_rest_of_word(bool with_hyphens);
  engine::Presence take_presence();
  engine::form::Member& add_parsed_member(Container& container, engine::Presence presence, Pattern&& key);
  void count_optional_part();
  // Gives the pattern its form, which starts at the present place.
  template <class Form>
  Form& begin(Pattern& out) const {
    out.offset = static_cast<std::uint32_t>(at_);
    return out.form.emplace<Form>();
  }
  [[noreturn]] void fail(const char* cause, const char* hint = "") const;
  [[noreturn]] void fail_expecting(std::string_view what, const char* hint = "") const;

  std::string_view text_;
  Rule& rule_;
  bool has_comments_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  std::size_t variable_uses_ = 0;
  std::size_t optional_parts_ = 0;
  std::vector<Addition> additions_;
  std::vector<std::pair<EditForm, std::size_t>> templates_;  // For each operation, with its offset.
};

// Building blocks for containers.
engine::form::Member& add_member(engine::form::Container& container, engine::Presence presence);
// The pattern for just this value. Throws SyntaxError if it is nested too deep.
void copy_as_pattern(const engine::Tree& document, engine::Node value, bool partial, engine::Pattern& out);
// As -p reads it: open and unordered.
void make_partial(engine::form::Container& container);

}  // namespace barq::query
