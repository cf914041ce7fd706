#include "query/syntax/operations.hpp"

#include "query/syntax/template_parser.hpp"

namespace barq::query {
namespace {

using engine::Pattern;

void remove_marks(Pattern& pattern, engine::VariableSet place_variables) {
  const auto is_marked = [&] {
    if (pattern.op() != engine::Op::both) return false;
    const Pattern& last = pattern.as<engine::form::Both>().operands.back();
    return last.op() == engine::Op::variable && (last.facts.mentions & place_variables) != 0;
  };
  while (is_marked()) pattern = Pattern(pattern.as<engine::form::Both>().operands[0]);
  for_each_part(pattern, [&](Pattern& part, engine::Role /*role*/) { remove_marks(part, place_variables); });
}

void refuse_negated_edits(const Pattern& pattern, engine::VariableSet place_variables) {
  if (negates(pattern) && (pattern.facts.mentions & place_variables) != 0)
    throw SyntaxError(pattern.op() == engine::Op::member ? pattern.member().key->offset : pattern.offset,
                      "an edit cannot stand under !",
                      "what must not be there cannot be changed; to change what fails a test, write !P => T");
  for_each_part(pattern,
                [&](const Pattern& part, engine::Role /*role*/) { refuse_negated_edits(part, place_variables); });
}

void edit_each_match(Rule& rule, Operation operation) {
  rule.operations.push_back(std::move(operation));
  // Each value is changed once, and in document order.
  if (rule.options.at) rule.is_path = false;
  finish_operations(rule);
}

}  // namespace

std::size_t add_place_variable(Rule& rule, std::size_t offset) {
  const std::size_t number = rule.variables.size();
  if (number == engine::kMaxVariables)
    throw SyntaxError(offset, "a pattern can have 64 variables and edits at most",
                      "a rule file makes any number of edits in one pass");
  rule.variables.push_back(std::to_string(number + 1));
  rule.place_variables |= engine::only(number);
  return number;
}

std::size_t mark_place(Rule& rule, Pattern& part, std::optional<Pattern> condition) {
  const std::uint32_t offset = part.offset;
  const std::size_t number = add_place_variable(rule, offset);
  engine::form::Both both;
  both.operands.push_back(std::move(part));
  if (condition) both.operands.push_back(std::move(*condition));
  both.operands.push_back(
      {engine::form::Variable{static_cast<std::uint32_t>(number), rule.variables[number]}, offset, {}});
  part = {std::move(both), offset, {}};
  return number;
}

void replace_each_match(Rule& rule, Scanner& in) {
  const std::size_t variable = mark_place(rule, rule.pattern);
  auto output = TemplateParser(in, rule).parse_replacement(variable);
  require_end_of_template(in);
  edit_each_match(rule, {Operation::Action::replace, variable, std::move(output)});
}

void remove_each_match(Rule& rule) {
  const std::size_t variable = mark_place(rule, rule.pattern);
  Scanner no_text("");
  edit_each_match(rule, {Operation::Action::remove, variable,
                         TemplateParser(no_text, rule).parse_edit(EditForm::nothing, variable)});
}

void finish_operations(Rule& rule) {
  std::uint32_t ids = 0;
  analyse(rule.pattern, ids);
  refuse_negated_edits(rule.pattern, rule.place_variables);
  rule.unread_variables = rule.operations.empty() ? 0 : ~engine::VariableSet{0};
  for (const Operation& operation : rule.operations) rule.unread_variables &= ~operation.output->variables;
}

Rule without_edits(Rule rule) {
  if (rule.operations.empty()) return rule;
  remove_marks(rule.pattern, rule.place_variables);
  std::uint32_t ids = 0;
  analyse(rule.pattern, ids);
  rule.is_path = rule.is_path || (rule.options.at && rule.pattern.op() == engine::Op::any);
  rule.operations.clear();
  return rule;
}

}  // namespace barq::query
