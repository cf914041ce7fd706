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

// Whether something in the part, outside its aggregates, depends on the match.
bool varies(const TemplatePart& part) {
  if (part.is_aggregate()) return false;
  return is_variable(part) || part.type == PartType::path || (part.type == PartType::call && part.parts.empty()) ||
         std::ranges::any_of(part.parts, varies);
}

// The variables of a part that are in no scope further in.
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

void number_paths(TemplatePart& part, bool warns, Template& output) {
  if (part.type == PartType::path) {
    part.path_number = output.paths++;
    part.warns_of_more_values = warns;
  }
  const bool is_lone_path = part.type == PartType::array && part.parts.size() == 1 &&
                            part.parts[0].type == PartType::path && output.aggregates.empty();
  for (TemplatePart& inner : part.parts) number_paths(inner, warns || is_lone_path || part.is_aggregate(), output);
}

bool is_content(const TemplatePart& part, std::size_t at) {
  return part.type == PartType::element && at > 2 * part.attributes;
}

// Whether the part at this place is a key, or the name of an element or attribute.
bool is_name(const TemplatePart& part, std::size_t at) {
  if (part.type == PartType::object) return at % 2 == 0;
  return part.type == PartType::element && !is_content(part, at) && (at == 0 || at % 2 == 1);
}

// A group term and an aggregate may stand side by side in what is written straight into the line: JSON in JSON,
// elements in elements, or text. Anywhere else, as in `$a ?? count()`, it would be unclear what makes a group.
void find_group_terms(TemplatePart& part, TermUse use, bool is_root, Template& output) {
  const bool aggregates = has_aggregate(part);
  if (part.type == PartType::literal || (aggregates && !varies(part))) return;
  const bool is_json = part.type == PartType::object || part.type == PartType::array;
  const bool is_frame = is_json                          ? is_root || use == TermUse::json
                        : part.type == PartType::element ? use == TermUse::as_it_is
                                                         : part.type == PartType::text && aggregates;
  if (!is_frame) {
    if (aggregates)
      throw SyntaxError(part.offset, "this mixes an aggregate with what differs from row to row",
                        "give each a place of its own in the template");
    part.group_term = output.group_terms.size();
    return output.group_terms.push_back({&part, use});
  }
  for (std::size_t at = 0; at < part.parts.size(); ++at) {
    TemplatePart& inner = part.parts[at];
    if (!is_json && is_name(part, at) && has_aggregate(inner))
      throw SyntaxError(inner.offset, "an aggregate cannot be a name");
    const TermUse inner_use = is_name(part, at)      ? TermUse::string
                              : is_json              ? TermUse::json
                              : is_content(part, at) ? TermUse::as_it_is
                                                     : output.use_of_piece(part, inner);
    find_group_terms(inner, inner_use, false, output);
  }
}

bool may_refuse_values(const TemplatePart& part) {
  for (std::size_t at = 0; at < part.parts.size(); ++at) {
    if (is_name(part, at) && part.parts[at].type != PartType::literal) return true;
  }
  return part.type == PartType::element;
}

}  // namespace

void analyse_template(Template& output) {
  TemplatePart& root = output.root;
  output.line_variables |= variables_in_scope(root);
  number_scopes(root, output.line_variables, false, output);
  VariableSet aggregated = 0;
  for (const TemplatePart* aggregate : output.aggregates) aggregated |= aggregate->own_variables;
  widen_counts(root, aggregated);
  number_paths(root, false, output);
  if (!output.aggregates.empty()) find_group_terms(root, TermUse::as_it_is, true, output);
  output.may_refuse_values = has_part(root, may_refuse_values);
  output.has_fixed_keys = root.type == PartType::object;
  for (std::size_t at = 0; at < root.parts.size(); at += 2)
    output.has_fixed_keys &= root.parts[at].type == PartType::literal;
  output.uses_place = has_part(
      root, [](const TemplatePart& part) { return part.type == PartType::call && part.function->needs_place; });
}

}  // namespace barq::query
