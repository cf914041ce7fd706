#include "engine/value/value.hpp"

#include <charconv>
#include <cmath>

namespace barq::engine {

Value Value::owned(Kind kind, std::string text) {
  Value value;
  value.data_.built = new Built{.text = std::move(text)};
  value.form_ = Form::built;
  value.kind_ = kind;
  return value;
}

Value Value::joined(std::vector<Value> pieces) {
  Value string = owned(Kind::string, {});
  for (const Value& piece : pieces) string.data_.built->text += piece.text();
  string.data_.built->items = std::move(pieces);
  return string;
}

Value Value::container(Kind kind, std::string name) {
  assert(is_container(kind));
  return owned(kind, std::move(name));
}

void Value::reset(Kind kind, std::string_view name) {
  assert(is_container(kind) && (name.empty() || kind == Kind::element));
  if (!is_only_holder()) *this = container(kind);
  kind_ = kind;
  if (data_.built->text != name) data_.built->text = name;
  data_.built->members.clear();
  data_.built->items.clear();
}

void Value::copy_container() {
  assert(is_built() || kind_ != Kind::element);
  Value copy = container(kind_, kind_ == Kind::element ? std::string(text()) : std::string());
  for_each_member([&](const Value& key, const Value& value) { copy.data_.built->members.push_back({key, value}); });
  for_each_item([&](const Value& item) { copy.data_.built->items.push_back(item); });
  *this = std::move(copy);
}

// Children that die with their parent are linked into a list, since destroying them in turn would recurse on the depth.
void Value::release_built() {
  Built* dying = nullptr;
  const auto let_go = [&](Value& value) {
    if (!value.is_built()) return;
    value.form_ = Form::absent;
    if (--value.data_.built->holders == 0) value.data_.built->next_to_free = std::exchange(dying, value.data_.built);
  };
  let_go(*this);
  while (dying != nullptr) {
    Built* const built = std::exchange(dying, dying->next_to_free);
    for (Member& member : built->members) let_go(member.value);
    for (Value& item : built->items) let_go(item);
    delete built;
  }
}

std::string_view Value::spell_number(std::string& room) const {
  const double number = data_.number;
  if (!std::isfinite(number)) return std::isnan(number) ? "NaN" : number < 0 ? "-Infinity" : "Infinity";
  char digits[32];
  const bool is_whole = number == std::trunc(number) && std::abs(number) < 1e17;
  const auto written = is_whole ? std::to_chars(digits, std::end(digits), static_cast<std::int64_t>(number))
                                : std::to_chars(digits, std::end(digits), number);
  return room.assign(digits, written.ptr);
}

}  // namespace barq::engine
