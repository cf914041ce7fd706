#include "query/results/columns.hpp"

#include "query/results/match_body.hpp"

namespace barq::query {

using engine::Kind;

void ColumnBuilder::start_row(std::string_view rule) {
  ++rows_;
  next_ = 0;
  if (!rule.empty()) set("rule", {Kind::string, std::string(rule)});
}

ColumnBuilder::Growing& ColumnBuilder::column_named(std::string_view name) {
  if (next_ >= columns_.size() || columns_[next_].name != name)
    next_ = numbers_.emplace(name, columns_.size()).first->second;
  if (next_ == columns_.size()) columns_.push_back({std::string(name)});
  return columns_[next_++];
}

void ColumnBuilder::set(std::string_view name, const TermValue& value) {
  Growing& column = column_named(name);
  column.rows.resize(rows_);
  column.rows.back() = 0;
  if (value.is_absent() || value.kind() == Kind::null) return;
  value_.assign(1, static_cast<char>(type_of(value.kind())));
  value.kind() == Kind::element ? value.append_markup(value_, layout_) : value.append_text(value_);
  column.rows.back() = 1 + column.values.id(value_);
}

void ColumnBuilder::add_line(std::string_view rule, const TermValue& line) {
  if (line.kind() != Kind::object) {
    start_row(rule);
    return set("value", line);
  }
  line.with_tree([&](const engine::Tree& tree, engine::Node object) {
    start_row(rule);
    for (engine::Node key = object + 1; key < tree.children_end(object); key = tree.after(key))
      set(tree.text(key), TermValue({tree, key + 1}));
  });
}

void ColumnBuilder::move_to(std::string& out) {
  engine::put_number(out, rows_);
  engine::put_number(out, columns_.size());
  for (Growing& column : columns_) {
    engine::put_text(out, column.name);
    engine::put_number(out, column.values.size());
    for (std::uint32_t number = 0; number < column.values.size(); ++number)
      engine::put_text(out, column.values[number]);
    column.rows.resize(rows_);
    engine::put_text(out, engine::bytes_of(column.rows));
  }
  columns_.clear();
  numbers_.clear();
  rows_ = 0;
}

void report_columns(engine::ByteReader& in, Results& results) {
  const std::size_t rows = in.number();
  std::vector<Column> columns(in.count());
  std::vector<std::vector<Value>> values(columns.size(), {{Value::Type::null, "null", {}}});
  std::vector<std::vector<std::uint32_t>> places(columns.size());
  for (std::size_t at = 0; at < columns.size(); ++at) {
    const std::string_view name = in.text();
    for (std::size_t left = in.count(); left > 0; --left) {
      const std::string_view value = in.text();
      values[at].push_back({static_cast<Value::Type>(value[0]), value.substr(1), {}});
    }
    engine::assign_from_bytes(places[at], in.text());
    columns[at] = {name, values[at], places[at]};
  }
  results.report_columns(columns, rows);
}

}  // namespace barq::query
