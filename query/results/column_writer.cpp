// Rows as columns. A worker builds them for its piece, each distinct value once, and they go as bytes to the calling
// thread.
#include <map>

#include "engine/base/interner.hpp"
#include "query/results/match_body.hpp"
#include "query/results/row_writer.hpp"
#include "query/syntax/template.hpp"

namespace barq::query {
namespace {

using engine::Kind;

class ColumnWriter final : public RowWriter {
 public:
  explicit ColumnWriter(engine::Layout layout) : layout_(layout) {}

  // An object has a column for each key, and of two equal keys the later counts. Any other row is the column `value`.
  void write(const Rule& rule, const engine::Value& row, std::string& /*note*/) override {
    cells_.clear();
    texts_.clear();
    if (!rule.name.empty()) add_cell("rule", engine::Value::borrowed(Kind::string, rule.name));
    if (rule.output->style != Template::Style::document) {
      add_cell("value", printed_line(*rule.output, row, layout_, printed_));
    } else if (row.kind() == Kind::object) {
      row.for_each_member([&](const engine::Value& key, const engine::Value& value) { add_cell(key.text(), value); });
    } else {
      add_cell("value", row);
    }
    add_row();
  }

  void flush(std::string& note) override {
    if (rows_ == 0) return;
    start_entry(note, NoteEntry::rows);
    engine::put_number(note, rows_);
    engine::put_number(note, columns_.size());
    for (GrowingColumn& column : columns_) {
      engine::put_text(note, column.name);
      engine::put_number(note, column.values.size());
      for (std::uint32_t number = 0; number < column.values.size(); ++number)
        engine::put_text(note, column.values[number]);
      column.rows.resize(rows_);
      engine::put_text(note, engine::bytes_of(column.rows));
    }
    columns_.clear();
    numbers_.clear();
    rows_ = 0;
  }

  void report(engine::ByteReader& in, Match& /*line*/, Results& results) override {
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

 private:
  struct GrowingColumn {
    std::string name;
    engine::Interner values = {};  // Each value is its type and its text.
    std::vector<std::uint32_t> rows = {};
  };
  struct Cell {
    std::string_view name;
    std::size_t end;  // Where the cell's type and text end in `texts_`. Null has neither.
  };

  // All the cells of a row are written before it is added, since writing one may fail.
  void add_cell(std::string_view name, const engine::Value& value) {
    if (!value.is_absent() && value.kind() != Kind::null) {
      texts_ += static_cast<char>(type_of(value.kind()));
      value.kind() == Kind::element ? engine::append_markup(texts_, value, layout_)
                                    : engine::append_text(texts_, value);
    }
    cells_.push_back({name, texts_.size()});
  }

  void add_row() {
    ++rows_;
    std::size_t start = 0;
    std::size_t next = 0;  // Rows mostly have their columns in one order.
    for (const auto& [name, end] : cells_) {
      if (next >= columns_.size() || columns_[next].name != name)
        next = numbers_.emplace(name, columns_.size()).first->second;
      if (next == columns_.size()) columns_.push_back({std::string(name)});
      GrowingColumn& column = columns_[next++];
      column.rows.resize(rows_);
      column.rows.back() = start == end ? 0 : 1 + column.values.id(std::string_view(texts_).substr(start, end - start));
      start = end;
    }
  }

  engine::Layout layout_;
  std::size_t rows_ = 0;
  std::vector<GrowingColumn> columns_;
  std::map<std::string, std::size_t, std::less<>> numbers_;
  std::vector<Cell> cells_;
  std::string texts_;
  std::string printed_;
};

}  // namespace

std::unique_ptr<RowWriter> make_column_writer(engine::Layout layout) { return std::make_unique<ColumnWriter>(layout); }

}  // namespace barq::query
