// The edits in a pattern, which are written with =>, - and +. operations.hpp explains what becomes of them.
#include <algorithm>

#include "engine/text/ascii.hpp"
#include "query/syntax/pattern_parser.hpp"

namespace barq::query {

// Skips the operation's template, and gives it as far as it can be known before the pattern has ended.
std::shared_ptr<Template> PatternParser::add_operation(Operation::Action action, EditForm form) {
  rule_.operations.push_back({action});
  templates_.push_back({form, in_.offset()});
  return TemplateParser(in_, rule_).parse_edit(form, std::nullopt);
}

void PatternParser::parse_templates() {
  for (std::size_t number = 0; number < templates_.size(); ++number) {
    Operation& operation = rule_.operations[number];
    Scanner again = in_;
    again.move_to(templates_[number].offset);
    operation.output = TemplateParser(again, rule_).parse_edit(templates_[number].form, operation.variable);
  }
}

void PatternParser::parse_replacement(Pattern& out) {
  add_operation(Operation::Action::replace, EditForm::value);
  rule_.operations.back().variable = mark_place(rule_, out);
}

// The minus of a negative number is no removal sign.
bool PatternParser::take_removal_sign() {
  in_.skip_space();
  return !text::is_digit(in_.peek(1)) && !in_.at("-Infinity") && in_.take("-");
}

void PatternParser::add_removal(Pattern& value) {
  add_operation(Operation::Action::remove, EditForm::nothing);
  rule_.operations.back().variable = mark_place(rule_, value);
}

void PatternParser::parse_addition(const Container& container, EditForm form) {
  Addition addition{&container, rule_.operations.size(), in_.offset() - 1, container.items.size(),
                    container.gaps.back() != 0};
  const auto draft = add_operation(form == EditForm::value ? Operation::Action::append : Operation::Action::set, form);
  if (form == EditForm::member && draft->root.parts[0].type == TemplatePart::Type::literal)
    addition.fixed_key = draft->root.parts[0].text;
  additions_.push_back(std::move(addition));
}

void PatternParser::add_gap(Container& container) {
  container.add_gap();
  for (Addition& addition : additions_) {
    if (addition.container == &container && addition.items_before == container.items.size())
      addition.precedes_gap = true;
  }
}

// An inserted item goes next to a neighbour that is sure to be there, or else to an end of the container. Its operation
// starts out as an append.
void PatternParser::place_insertion(Container& container, const Addition& insertion) {
  Operation& operation = rule_.operations[insertion.operation];
  const std::size_t next = insertion.items_before;
  if (!insertion.precedes_gap && next == container.items.size()) return;
  if (!insertion.follows_gap && next == 0) {
    operation.action = Operation::Action::prepend;
  } else if (!insertion.follows_gap && !may_be_left_out(container.items[next - 1])) {
    operation = {Operation::Action::insert_after, mark_place(rule_, container.items[next - 1])};
  } else if (!insertion.precedes_gap && !may_be_left_out(container.items[next])) {
    operation = {Operation::Action::insert_before, mark_place(rule_, container.items[next])};
  } else {
    throw SyntaxError(insertion.offset, "a + between two ... or optional items has no one place",
                      "put it first, last, or next to an item that must be there");
  }
}

// {("a" | "b")?: $n, ...} always holds, and makes a streamed object keep the members that may have to be replaced.
PatternParser::Pattern PatternParser::members_that_are_set(std::span<const Addition> additions) {
  Pattern condition;
  Container& object = condition.form.emplace<Container>();
  object.is_open = true;
  engine::form::Member& member = add_member(object, engine::Presence::optional);
  const std::size_t variable = add_place_variable(rule_, additions[0].offset);
  (*member.value).form = engine::form::Variable{static_cast<std::uint32_t>(variable), rule_.variables[variable]};
  if (!std::ranges::all_of(additions, [](const Addition& addition) { return addition.fixed_key.has_value(); }))
    return condition;
  std::vector<Pattern>& keys = (*member.key).form.emplace<engine::form::Either>().branches;
  for (const Addition& addition : additions)
    keys.emplace_back().form = engine::form::Literal{engine::Kind::string, *addition.fixed_key};
  return condition;
}

void PatternParser::finish_container(Pattern& out) {
  auto& container = std::get<Container>(out.form);
  if (rule_.options.partial) make_partial(container);
  const auto first = std::ranges::find(additions_, &container, &Addition::container);
  const std::vector<Addition> own(first, additions_.end());
  additions_.erase(first, additions_.end());
  std::vector<Operation*> on_container;
  for (const Addition& addition : own) {
    Operation& operation = rule_.operations[addition.operation];
    if (operation.action == Operation::Action::append && !rule_.options.partial) place_insertion(container, addition);
    if (operation.action <= Operation::Action::append) on_container.push_back(&operation);
  }
  if (on_container.empty()) return;
  const bool is_object = container.kind == engine::Kind::object;
  const std::size_t variable =
      mark_place(rule_, out, is_object ? std::optional(members_that_are_set(own)) : std::nullopt);
  for (Operation* operation : on_container) operation->variable = variable;
}

}  // namespace barq::query
