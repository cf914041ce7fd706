// A template as it was parsed: the document to write for each row, with terms in it.
//
// The variables of a template lie in nested scopes. Those outside all lists and aggregates tell its lines apart. A list
// or an aggregate ranges over the rows that agree on the scopes around it, and these are told apart by its own:
//
//   {id: $i, lines: [{sku: $s, tags: [$t...]}...]}       the line: i    the outer list: s    the inner list: t
#pragma once

#include <memory>
#include <optional>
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
    foreign_variable,  // Of another rule, and so always absent.
    argument,
    path,
    call,
    fallback,
    text,    // Its parts are joined.
    object,  // Its parts are keys and values in turn.
    array,
    element,  // Its parts are its name, the names and values of `attributes` in turn, and its content.
    list,     // Its one part is written for each row.
  };

  Type type = Type::literal;
  std::size_t offset = 0;
  std::vector<TemplatePart> parts = {};
  engine::Kind kind = engine::Kind::string;  // This and the text are a literal's.
  std::string text = {};
  std::size_t variable = 0;
  std::size_t attributes = 0;
  const Function* function = nullptr;
  const engine::Tree* argument = nullptr;
  std::shared_ptr<const Path> path = {};
  engine::Declarations declared = {};  // By an element and those around it.

  // For a list or an aggregate: its place among those of the template, and its scope.
  std::size_t scope = 0;
  engine::VariableSet outer_variables = 0;
  engine::VariableSet own_variables = 0;
  // It has an aggregate and nothing else that varies, and so is written only at the end. Its place among such parts.
  std::optional<std::size_t> hole = {};

  bool is_aggregate() const { return type == Type::call && function->is_aggregate(); }
};

// It points into itself, and so cannot be copied.
struct Template {
  enum class Style : std::uint8_t {
    document,
    line_for_row,  // The text of --print.
    line_for_binding,
  };

  Template() = default;
  Template(const Template&) = delete;
  Template& operator=(const Template&) = delete;

  Style style = Style::document;
  std::string text;  // As it was written, unless it is an edit's.
  TemplatePart root;
  std::size_t number = 0;  // Rules with the same number have the same text, and share their groups.

  std::vector<std::string> free_prefixes;  // An edit's: those that it uses and leaves to the document to declare.

  engine::VariableSet line_variables = 0;
  std::size_t scopes = 0;
  std::vector<const TemplatePart*> aggregates;
  std::vector<const TemplatePart*> holes;
  bool varies = false;  // Outside its aggregates, something depends on the match.
  engine::VariableSet variables = 0;
  bool has_fixed_keys = false;  // It is an object, and they are literals.
  bool uses_paths = false;
  bool uses_place = false;  // The line or the path.

  bool writes_json_container() const {
    return root.type == TemplatePart::Type::object || root.type == TemplatePart::Type::array;
  }
};

// Works out the scopes and all that follows the root. The line variables that it has already stay. Throws SyntaxError.
void analyse_template(Template& output);

}  // namespace barq::query
