#include "query/results/term_value.hpp"

#include <algorithm>
#include <utility>

#include "engine/formats/json/json_writer.hpp"
#include "engine/formats/xml/xml_writer.hpp"
#include "engine/text/json_indenter.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"
#include "query/results/match_body.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;
using engine::Tree;

namespace {

// JSON has no plus sign, no leading zero, and digits on both sides of a point.
std::string as_json_number(std::string_view decimal) {
  std::string number = decimal.starts_with('-') ? "-" : "";
  decimal.remove_prefix(decimal.find_first_not_of("+-"));
  while (decimal.size() > 1 && decimal[0] == '0' && text::is_digit(decimal[1])) decimal.remove_prefix(1);
  if (decimal[0] == '.') number += '0';
  const std::size_t point = decimal.find('.');
  if (point == std::string_view::npos || (point + 1 < decimal.size() && text::is_digit(decimal[point + 1])))
    return number.append(decimal);
  return number.append(decimal.substr(0, point)).append(decimal.substr(point + 1));
}

void append_canonical_label(std::string& out, Kind kind, std::string_view label) {
  out += static_cast<char>('a' + static_cast<int>(kind));
  if (kind == Kind::number) return engine::append_canonical_number(out, label);
  text::append_json_string(out, label);
}

// The children of each open node are kept apart until it closes, so that its members can be sorted.
void append_canonical_tree(std::string& out, const Tree& tree, Node value) {
  std::vector<std::vector<std::string>> open(1);
  for (Node at = value; at < tree.after(value); ++at) {
    if (tree.kind(at) != Kind::bar) {
      open.emplace_back();
      continue;
    }
    const Node node = tree.after(at) + 1;
    std::vector<std::string> children = std::move(open.back());
    open.pop_back();
    const auto members =
        is_container(tree.kind(node)) ? count_siblings(tree, children_of(tree, node).members, children.size()) : 0;
    std::sort(children.begin(), children.begin() + static_cast<std::ptrdiff_t>(members));
    std::string& own = open.back().emplace_back();
    append_canonical_label(own, tree.kind(node), tree.text(node));
    if (tree.name_space(node) != nullptr) text::append_json_string(own, tree.name_space(node)->uri);
    own += '(';
    for (const std::string& child : children) own += child;
    own += ')';
  }
  out += open[0][0];
}

}  // namespace

void TermValue::with_tree(engine::FunctionRef<void(const Tree&, Node)> use) const {
  if (!value_.is_absent()) return use(value_.tree(), value_.node());
  try {
    use(engine::read_lone_value(kind_ == Kind::element ? engine::xml_format() : engine::json_format(), made_,
                                {.keep_space = true, .dtd = {}}),
        0);
  } catch (const engine::Fault& fault) {
    throw RowError{fault.cause};
  }
}

TermValue TermValue::derived(Kind kind, std::string text) const {
  TermValue result(kind, std::move(text));
  result.place_ = place_;
  return result;
}

TermValue TermValue::text() const {
  if (is_absent()) return {};
  std::string all;
  append_text(all);
  return derived(Kind::string, std::move(all));
}

TermValue TermValue::number() const {
  if (kind_ == Kind::number) return *this;
  if (kind_ == Kind::element) return text().number();
  if (kind_ != Kind::string || !text::is_decimal(scalar_text())) return {};
  return derived(Kind::number, as_json_number(scalar_text()));
}

TermValue TermValue::length() const {
  if (kind_ == Kind::string) return derived(Kind::number, std::to_string(text::count_code_points(scalar_text())));
  if (!is_container(kind_)) return {};
  std::size_t children = 0;
  with_tree([&](const Tree& tree, Node node) {
    const engine::Children all = children_of(tree, node);
    children = count_siblings(tree, kind_ == Kind::object ? all.members : all.items, ~std::size_t{0});
  });
  return derived(Kind::number, std::to_string(children));
}

void TermValue::append_json(std::string& out) const {
  if (is_absent()) {
    out += "null";
  } else if (kind_ == Kind::element) {
    std::string markup;
    append_markup(markup);
    text::append_json_string(out, markup);
  } else if (is_container(kind_) && !value_.is_absent()) {
    engine::append_json(out, value_.tree(), value_.node(), true);
  } else if (kind_ == Kind::string || (kind_ == Kind::number && !text::is_digit(scalar_text().back()))) {
    text::append_json_string(out, scalar_text());
  } else {
    out += scalar_text();
  }
}

void TermValue::append_canonical(std::string& out) const {
  if (is_container(kind_))
    return with_tree([&](const Tree& tree, Node node) { append_canonical_tree(out, tree, node); });
  append_canonical_label(out, is_absent() ? Kind::null : kind_, is_absent() ? "null" : scalar_text());
}

void TermValue::append_text(std::string& out) const {
  if (kind_ == Kind::element) {
    append_markup(out, {.is_text_only = true});
  } else if (is_container(kind_) && !value_.is_absent()) {
    engine::append_json(out, value_.tree(), value_.node(), false);
  } else {
    out += scalar_text();
  }
}

void TermValue::append_markup(std::string& out, engine::Layout layout, const engine::Declarations& around) const {
  assert(kind_ == Kind::element);
  if (value_.is_absent() && !layout.is_pretty && !layout.is_text_only) {
    out += made_;
  } else {
    with_tree([&](const Tree& tree, Node node) { engine::append_element(out, tree, node, layout, around); });
  }
}

Value TermValue::lay_out(engine::Layout layout, std::string& text, std::string& json) const {
  text.clear();
  json.clear();
  if (kind_ == Kind::string || kind_ == Kind::element) {
    kind_ == Kind::string ? append_text(text) : append_markup(text, layout);
    text::append_json_string(json, text);
    return {type_of(kind_), text, json};
  }
  append_json(text);
  if (layout.is_pretty) text::JsonIndenter().append(text, std::exchange(text, {}));
  return {is_absent() ? Value::Type::null : type_of(kind_), text, text};
}

}  // namespace barq::query
