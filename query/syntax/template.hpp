// A template as it was parsed: the document to write for each row, with terms in it.
//
// The variables of a template lie in nested scopes. Those outside all lists and aggregates tell its lines apart. A list
// or an aggregate ranges over the rows that agree on the scopes around it, and these are told apart by its own:
//
//   {id: $i, lines: [{sku: $s, tags: [$t...]}...]}       the line: i    the outer list: s    the inner list: t
//
// A template with aggregates writes one line for each group. Its *group terms* are the terms outside the aggregates,
// and rows are in one group if those have equal values: in `<g p={.p} n={count()}>$a</g>` they are `.p` and `$a`.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/match/facts.hpp"
#include "engine/tree/declarations.hpp"
#include "engine/tree/tree.hpp"
#include "query/syntax/functions.hpp"
#include "query/syntax/path.hpp"

namespace barq::query {

struct TemplatePart {
  enum class Type : std::uint8_t {
    literal,
    variable,
    foreign_variable,  // Only another rule binds this variable, so it is always absent.
    argument,
    path,
    call,
    fallback,
    text,    // The parts are joined into a string.
    object,  // The parts are keys and values in turn.
    array,
    element,  // The parts are the name, the names and values of the attributes in turn, and the content.
    list,     // The one part is repeated for each row.
  };

  Type type = Type::literal;
  std::size_t offset = 0;
  std::vector<TemplatePart> parts = {};
  engine::Kind kind = engine::Kind::string;  // A literal has a kind and a text.
  std::string text = {};
  std::size_t variable = 0;
  std::size_t attributes = 0;  // The number of an element's attributes.
  const Function* function = nullptr;
  const engine::Tree* argument = nullptr;
  std::shared_ptr<const Path> path = {};
  engine::Declarations declared = {};  // The namespaces that an element and those around it declare.

  // The analysis fills in the rest. A list or an aggregate has a numbered scope.
  std::size_t scope = 0;
  engine::VariableSet outer_variables = 0;
  engine::VariableSet own_variables = 0;
  std::size_t path_number = 0;
  // A path gives only its first value. Inside an aggregate or as `[PATH]`, the user most likely meant them all.
  bool warns_of_more_values = false;
  std::optional<std::size_t> group_term = {};  // The part's place among the group terms, if it is one.

  bool is_aggregate() const { return type == Type::call && function->is_aggregate(); }
  std::span<const TemplatePart> content() const { return std::span(parts).subspan(1 + 2 * attributes); }
};

// What becomes of a term's value where it stands. That decides which values are the same to a group.
enum class TermUse : std::uint8_t {
  as_it_is,
  json,     // Absent is null.
  text,     // An element is all the text in it.
  printed,  // A variable in --print is text too, except that an element keeps its markup without -r.
  string,   // Any value is its text, as a key or a name is.
};

struct GroupTerm {
  const TemplatePart* part;
  TermUse use;
};

// A template points into itself, and so cannot be copied.
struct Template {
  enum class Style : std::uint8_t {
    document,
    line_for_row,      // The text of --print, with a path or a function in it.
    line_for_binding,  // The text of --print, with variables only.
  };

  Template() = default;
  Template(const Template&) = delete;
  Template& operator=(const Template&) = delete;

  Style style = Style::document;
  std::string text;  // The template as it was written. An edit's has none.
  TemplatePart root;
  std::size_t number = 0;  // Rules with the same number have the same text, and share their groups.

  std::vector<std::string> free_prefixes;  // The prefixes that an edit uses and leaves to the document to declare.

  // The analysis fills in the rest.
  engine::VariableSet variables = 0;
  engine::VariableSet line_variables = 0;
  std::size_t scopes = 0;
  std::size_t paths = 0;
  std::vector<const TemplatePart*> aggregates;
  std::vector<GroupTerm> group_terms;
  bool has_fixed_keys = false;     // The root is an object whose keys are literals.
  bool uses_place = false;         // A function asks for the line or the path of the match.
  bool may_refuse_values = false;  // The template has an element or a computed key, which not every value fits.

  // How a piece of a string in this template, or of its line of text, uses its value.
  TermUse use_of_piece(const TemplatePart& string, const TemplatePart& piece) const {
    const bool is_printed = style != Style::document && &string == &root;
    return is_printed && piece.type == TemplatePart::Type::variable ? TermUse::printed : TermUse::text;
  }
};

// Works out all that follows from the root. The line variables that the template has already stay. Throws SyntaxError.
void analyse_template(Template& output);

}  // namespace barq::query
