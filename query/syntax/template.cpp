#include "query/syntax/template.hpp"

#include <algorithm>

#include "query/syntax/syntax_error.hpp"

namespace barq::query {
namespace {

using engine::VariableSet;
using PartType = TemplatePart::Type;

template <class Predicate>
bool has_part(const TemplatePart& part, const Predicate& is_wanted) {
  return is_wanted(part) ||
         std::ranges::any_of(part.parts, [&](const TemplatePart& inner) { return has_part(inner, is_wanted); });
}

bool is_variable(const TemplatePart& part) {
  return part.type == PartType::variable || part.type == PartType::foreign_variable;
}
bool has_aggregate(const TemplatePart& part) {
  return has_part(part, [](const TemplatePart& inner) { return inner.is_aggregate(); });
}
bool opens_scope(const TemplatePart& part) { return part.type == PartType::list || part.is_aggregate(); }

// Outside its aggregates.
bool varies(const TemplatePart& part) {
  if (part.is_aggregate()) return false;
  return is_variable(part) || part.type == PartType::path || (part.type == PartType::call && part.parts.empty()) ||
         std::ranges::any_of(part.parts, varies);
}

// Those that are in no scope further in.
VariableSet variables_in_scope(const TemplatePart& part) {
  if (opens_scope(part)) return 0;
  VariableSet variables = part.type == PartType::variable ? engine::only(part.variable) : 0;
  for (const TemplatePart& inner : part.parts) variables |= variables_in_scope(inner);
  return variables;
}

void number_scopes(TemplatePart& part, VariableSet outer, bool is_in_scope, Template& output) {
  if (part.type == PartType::variable) output.variables |= engine::only(part.variable);
  if (opens_scope(part)) {
    if (is_in_scope && part.is_aggregate())
      throw SyntaxError(part.offset, "an aggregate cannot stand in a list or in another aggregate",
                        "length([$x...]) counts within one match");
    if (part.type == PartType::list && !has_part(part, is_variable))
      throw SyntaxError(part.offset, "... lists the rows of some variables, and this has none",
                        "a path gives only its first value; bind a variable in the pattern");
    part.scope = output.scopes++;
    part.outer_variables = outer;
    part.own_variables = part.parts.empty() ? 0 : variables_in_scope(part.parts[0]);
    if (part.is_aggregate()) output.aggregates.push_back(&part);
  }
  for (TemplatePart& inner : part.parts)
    number_scopes(inner, outer | part.own_variables, is_in_scope || opens_scope(part), output);
}

// count() counts the rows that all the aggregates together tell apart.
void widen_counts(TemplatePart& part, VariableSet aggregated) {
  if (part.is_aggregate() && part.parts.empty()) part.own_variables = aggregated;
  for (TemplatePart& inner : part.parts) widen_counts(inner, aggregated);
}

// A group's line is written when it first appears, with holes that are filled at the end. So whatever has both must be
// written straight into the line: JSON in JSON, elements in elements, or text.
void find_holes(TemplatePart& part, bool takes_json, bool takes_element, Template& output) {
  if (!has_aggregate(part)) return;
  if (!varies(part)) {
    part.hole = output.holes.size();
    return output.holes.push_back(&part);
  }
  const bool is_json = part.type == PartType::object || part.type == PartType::array;
  const bool is_element = part.type == PartType::element;
  if (!(is_json && takes_json) && !(is_element && takes_element) && part.type != PartType::text)
    throw SyntaxError(part.offset, "this mixes an aggregate with what differs from row to row",
                      "give each a place of its own in the template");
  for (std::size_t at = 0; at < part.parts.size(); ++at) {
    const bool is_content = is_element && at > 2 * part.attributes;
    const bool is_name = is_element && !is_content && (at == 0 || at % 2 == 1);
    if (is_name && has_aggregate(part.parts[at]))
      throw SyntaxError(part.parts[at].offset, "an aggregate cannot be a name");
    find_holes(part.parts[at], is_json && (part.type == PartType::array || at % 2 == 1), is_content, output);
  }
}

}  // namespace

void analyse_template(Template& output) {
  TemplatePart& root = output.root;
  output.line_variables |= variables_in_scope(root);
  number_scopes(root, output.line_variables, false, output);
  VariableSet aggregated = 0;
  for (const TemplatePart* aggregate : output.aggregates) aggregated |= aggregate->own_variables;
  widen_counts(root, aggregated);
  find_holes(root, true, true, output);
  output.varies = varies(root);
  output.has_fixed_keys = root.type == PartType::object;
  for (std::size_t at = 0; at < root.parts.size(); at += 2)
    output.has_fixed_keys &= root.parts[at].type == PartType::literal;
  output.uses_paths = has_part(root, [](const TemplatePart& part) { return part.type == PartType::path; });
  output.uses_place = has_part(
      root, [](const TemplatePart& part) { return part.type == PartType::call && part.function->needs_place; });
}

}  // namespace barq::query
