#include "engine/value/conversions.hpp"

#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"
#include "engine/value/writers.hpp"

namespace barq::engine {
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

}  // namespace

Value text_of(const Value& value) {
  if (value.is_absent()) return {};
  if (is_scalar(value.kind()) && !value.is_built() && !value.is_computed_number())
    return Value::borrowed(Kind::string, value.text());
  std::string text;
  append_text(text, value);
  return Value::owned(Kind::string, std::move(text));
}

Value number_of(const Value& value) {
  if (value.kind() == Kind::number) return value;
  if (value.kind() == Kind::element) return number_of(text_of(value));
  if (value.kind() != Kind::string) return {};
  const std::string_view text = value.text();
  const char* const end = text.data() + text.size();
  if (!text::is_decimal(text)) return {};
  if (!value.is_built() && text::skip_json_number(text.data(), end) == end) return Value::borrowed(Kind::number, text);
  return Value::owned(Kind::number, as_json_number(text));
}

Value length_of(const Value& value) {
  if (value.kind() == Kind::string) return Value(static_cast<double>(text::count_code_points(value.text())));
  if (!is_container(value.kind())) return {};
  const bool is_object = value.kind() == Kind::object;
  if (value.is_built())
    return Value(static_cast<double>(is_object ? value.built_members().size() : value.built_items().size()));
  const Children children = children_of(value.tree(), value.node());
  return Value(
      static_cast<double>(count_siblings(value.tree(), is_object ? children.members : children.items, kNoNode)));
}

}  // namespace barq::engine
