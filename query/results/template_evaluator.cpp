#include "query/results/template_evaluator.hpp"

#include <algorithm>

#include "engine/base/unreachable.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/xml_names.hpp"
#include "engine/value/conversions.hpp"

namespace barq::query {

using engine::Kind;
using engine::Row;

namespace {

using PartType = TemplatePart::Type;

// Gives a variable a value until the end of a scope, even if an exception ends that.
template <class T>
class ScopedValue {
 public:
  ScopedValue(T& variable, T value) : variable_(variable), old_(std::exchange(variable, value)) {}
  ScopedValue(const ScopedValue&) = delete;
  ScopedValue& operator=(const ScopedValue&) = delete;
  ~ScopedValue() { variable_ = old_; }

 private:
  T& variable_;
  T old_;
};

// Whether remembering a function's result costs less than working it out again.
bool is_large(const engine::Tree& tree, engine::Subject place) {
  const engine::Node node = engine::node_of(place);
  return tree.size(node) > 32 || tree.text(node).size() > 256;
}

}  // namespace

void TemplateEvaluator::start(const Template& output, const Finding& finding, Notes& notes) {
  output_ = &output;
  finding_ = &finding;
  notes_ = &notes;
  has_cut_path_ = false;
  if (output.paths > 0) selected_.assign(output.paths, std::nullopt);
  if (!computed_.empty()) computed_.clear();
  rows_.start(output, finding);
}

const engine::Value& TemplateEvaluator::line(const Row& row) {
  const Part& root = output_->root;
  if (output_->style != Template::Style::document) {
    line_.reset(Kind::array);
    for (const Part& piece : root.parts)
      line_.add_item(converted(evaluate(piece, row), output_->use_of_piece(root, piece)));
  } else if (root.type == PartType::object || root.type == PartType::array || root.type == PartType::element) {
    fill_container(line_, root, row);
  } else {
    line_ = evaluate(root, row);
  }
  return line_;
}

const engine::Value& TemplateEvaluator::line_of_group(const Template& output,
                                                      std::span<const engine::Value> group_terms,
                                                      std::span<const engine::Value> aggregates) {
  assert(group_terms.size() == output.group_terms.size() && aggregates.size() == output.scopes);
  output_ = &output;
  aggregates_ = aggregates;
  const ScopedValue known(group_terms_, group_terms);
  return line({});
}

engine::Value TemplateEvaluator::evaluate_for_edit(const Part& part, const Row& row, EditSurroundings& surroundings) {
  const ScopedValue in_edit(surroundings_, &surroundings);
  return evaluate(part, row);
}

// A list gives its items one by one, and any other part gives one.
template <class Visit>
void TemplateEvaluator::for_each_item(const Part& item, const Row& row, const Visit& visit) {
  if (item.type != PartType::list) return visit(evaluate(item, row));
  if (item.group_term && !group_terms_.empty()) return group_terms_[*item.group_term].for_each_item(visit);
  for (const Row& own : rows_.in_scope(item, row)) {
    if (has_present_variable(item.parts[0], own)) visit(evaluate(item.parts[0], own));
  }
}

engine::Value TemplateEvaluator::value_of(const GroupTerm& term, const Row& row) {
  if (term.part->type != PartType::list) return converted(evaluate(*term.part, row), term.use);
  engine::Value items = engine::Value::container(Kind::array);
  for_each_item(*term.part, row, [&](engine::Value item) { items.add_item(converted(std::move(item), term.use)); });
  return items;
}

inline engine::Value TemplateEvaluator::found_at(const Part& part, engine::Subject place) {
  origin_ = {&part, place};
  return {finding_->runner.tree(), place};
}

engine::Value TemplateEvaluator::evaluate(const Part& part, const Row& row) {
  origin_ = {};
  if (!group_terms_.empty() && part.group_term) return group_terms_[*part.group_term];
  switch (part.type) {
    case PartType::literal: return engine::Value::borrowed(part.kind, part.text);
    case PartType::variable: return found_at(part, row.place_of(part.variable));
    case PartType::foreign_variable: return {};
    case PartType::argument: return {*part.argument, 0};
    case PartType::path: return select(part);
    case PartType::call: return call(part, row);
    case PartType::fallback: return first_present(part, row);
    case PartType::text:
    case PartType::object:
    case PartType::array:
    case PartType::element: {
      engine::Value built = build(part, row);
      origin_ = {};
      return built;
    }
    case PartType::list: break;
  }
  engine::unreachable();
}

engine::Value TemplateEvaluator::select(const Part& path) {
  const engine::Value& match = finding_->value;
  if (path.path->segments.empty())
    return match.is_view_of(finding_->runner.tree()) ? found_at(path, match.node()) : match;
  if (match.kind() != Kind::object && match.kind() != Kind::array) return {};
  std::optional<engine::Node>& selected = selected_[path.path_number];
  if (!selected) {
    engine::Node first = engine::kNoNode;
    paths_.start(match.tree(), false, match.node());
    paths_.select(path.path->segments, match.node(), [&](engine::Node node) {
      if (first != engine::kNoNode) {
        has_cut_path_ = true;
        return false;
      }
      first = node;
      return path.warns_of_more_values;
    });
    selected = first;
  }
  assert(match.is_view_of(finding_->runner.tree()));
  return found_at(path, *selected);
}

engine::Value TemplateEvaluator::call(const Part& part, const Row& row) {
  const Function& function = *part.function;
  if (function.is_aggregate()) return aggregates_[part.scope];
  if (function.of_place != nullptr) {
    const Place place = function.needs_place ? notes_->locate({finding_->value.node()}) : Place();
    return function.of_place({notes_->file(), place.line, place.path});
  }
  const engine::Value argument = evaluate(part.parts[0], row);
  if (origin_.place == engine::kNoNode || !is_large(finding_->runner.tree(), origin_.place))
    return function.of_value(argument);
  const auto [known, is_new] = computed_.try_emplace({&part, origin_.part, origin_.place});
  if (is_new) known->second = function.of_value(argument);
  return known->second;
}

engine::Value TemplateEvaluator::first_present(const Part& fallback, const Row& row) {
  for (const Part& choice : std::span(fallback.parts).first(fallback.parts.size() - 1)) {
    if (engine::Value value = evaluate(choice, row); !value.is_absent() && value.kind() != Kind::null) return value;
  }
  return evaluate(fallback.parts.back(), row);
}

inline engine::Value TemplateEvaluator::converted(engine::Value value, TermUse use) const {
  const bool is_element = value.kind() == Kind::element;
  switch (use) {
    case TermUse::as_it_is: return value;
    case TermUse::json: return value.is_absent() ? engine::Value::null() : std::move(value);
    case TermUse::text: return is_element ? engine::text_of(value) : std::move(value);
    case TermUse::printed: return is_element && prints_text_only_ ? engine::text_of(value) : std::move(value);
    case TermUse::string: return value.kind() == Kind::string ? std::move(value) : engine::text_of(value);
  }
  engine::unreachable();
}

engine::Value TemplateEvaluator::build(const Part& part, const Row& row) {
  if (part.type == PartType::text) {
    std::vector<engine::Value> pieces;
    pieces.reserve(part.parts.size());
    for (const Part& piece : part.parts) pieces.push_back(converted(evaluate(piece, row), TermUse::string));
    return joined(pieces);
  }
  engine::Value container;
  fill_container(container, part, row);
  return container;
}

// The memory of what the container was before is used again.
void TemplateEvaluator::fill_container(engine::Value& container, const Part& part, const Row& row) {
  if (part.type == PartType::element) return fill_element(container, part, row);
  container.reset(part.type == PartType::object ? Kind::object : Kind::array);
  if (part.type == PartType::array) {
    for (const Part& item : part.parts)
      for_each_item(item, row,
                    [&](engine::Value value) { container.add_item(converted(std::move(value), TermUse::json)); });
    return;
  }
  for (std::size_t at = 0; at < part.parts.size(); at += 2) {
    const Part& name = part.parts[at];
    engine::Value key = name.type == PartType::literal ? engine::Value::borrowed(Kind::string, name.text)
                                                       : converted(evaluate(name, row), TermUse::string);
    if (key.is_absent()) throw engine::ValueError{"a key of the template is absent"};
    container.add_member(std::move(key), converted(evaluate(part.parts[at + 1], row), TermUse::json));
  }
}

// Empties the pieces, which are strings or absent.
engine::Value TemplateEvaluator::joined(std::vector<engine::Value>& pieces) const {
  if (surroundings_ != nullptr) return engine::Value::joined(std::exchange(pieces, {}));
  std::string text;
  for (const engine::Value& piece : pieces) text += piece.text();
  pieces.clear();
  return engine::Value::owned(Kind::string, std::move(text));
}

void TemplateEvaluator::fill_element(engine::Value& element, const Part& part, const Row& row) {
  element.reset(Kind::element, xml_name(part.parts[0], part, row).text());
  for (std::size_t at = 1; at <= 2 * part.attributes; at += 2) {
    engine::Value value = converted(evaluate(part.parts[at + 1], row), TermUse::string);
    if (value.is_absent()) continue;
    engine::Value name = xml_name(part.parts[at], part, row);
    if (std::ranges::any_of(element.built_members(),
                            [&](const engine::Member& other) { return other.key.text() == name.text(); }))
      throw engine::ValueError{"an element would have the attribute " + std::string(name.text()) + " twice"};
    element.add_member(std::move(name), std::move(value));
  }
  add_content(element, part, row);
}

// As in a document, the text between two tags is one string, and never an empty one.
void TemplateEvaluator::add_content(engine::Value& element, const Part& part, const Row& row) {
  engine::Value last_piece;
  std::vector<engine::Value> earlier_pieces;
  const auto end_text = [&] {
    if (last_piece.is_absent()) return;
    if (earlier_pieces.empty()) return element.add_item(std::exchange(last_piece, {}));
    earlier_pieces.push_back(std::exchange(last_piece, {}));
    element.add_item(joined(earlier_pieces));
  };
  const auto add = [&](engine::Value child) {
    if (child.kind() == Kind::element) {
      end_text();
      element.add_item(std::move(child));
    } else if (engine::Value text = converted(std::move(child), TermUse::string); !text.text().empty()) {
      if (!last_piece.is_absent()) earlier_pieces.push_back(std::move(last_piece));
      last_piece = std::move(text);
    }
  };
  for (const Part& item : part.content()) {
    const bool is_spliced = item.type == PartType::call && item.function->gives_content;
    for_each_item(item, row,
                  [&](engine::Value value) { is_spliced ? value.for_each_item(add) : add(std::move(value)); });
  }
  end_text();
}

bool TemplateEvaluator::has_present_variable(const Part& part, const Row& row) {
  if (part.type == PartType::variable) return row.place_of(part.variable) != engine::kNoNode;
  if (part.type == PartType::list)
    return std::ranges::any_of(rows_.in_scope(part, row),
                               [&](const Row& own) { return has_present_variable(part.parts[0], own); });
  return std::ranges::any_of(part.parts, [&](const Part& inner) { return has_present_variable(inner, row); });
}

// A name from a document must not declare a namespace, or use a prefix that nothing declares.
engine::Value TemplateEvaluator::xml_name(const Part& name, const Part& element, const Row& row) {
  if (name.type == PartType::literal) return engine::Value::borrowed(Kind::string, name.text);
  std::string text(converted(evaluate(name, row), TermUse::string).text());
  const std::size_t colon = text.find(':');
  const std::string prefix = text.substr(0, colon);
  const bool is_declared = colon == std::string::npos || prefix == "xml" || element.declared.contains(prefix) ||
                           (surroundings_ != nullptr && surroundings_->declares(prefix));
  if (!text::is_plain_xml_name(std::string_view(text).substr(colon + 1)) || prefix == "xmlns" || !is_declared)
    throw engine::ValueError{text::quoted_text(text) + " cannot be an XML name" +
                             (is_declared ? "" : " without a declaration of its prefix")};
  return engine::Value::owned(Kind::string, std::move(text));
}

}  // namespace barq::query
