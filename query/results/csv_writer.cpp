// Rows as CSV. Each field stays text in a spreadsheet, and on a terminal its line breaks are escaped too.
#include <algorithm>
#include <unordered_map>

#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/value/writers.hpp"
#include "query/results/text_output.hpp"

namespace barq::query {
namespace {

using engine::Kind;

bool is_formula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  if (!text.starts_with('-')) return text.find_first_of("=+@") == 0;
  // Digits and points alone, as in -1.234.567, can call nothing either.
  return !text::is_decimal(text) && text.find_first_not_of("0123456789.", 1) != std::string_view::npos;
}

void append_field(std::string& out, std::string_view text, bool on_terminal) {
  const auto is_special = [](text::ByteVector c) {
    return (c < ' ') | (c >= 0x7F) | (c == ',') | (c == ';') | (c == '"');
  };
  if (!text.empty() && (text::is_letter(text[0]) || text::is_digit(text[0])) && !text::has_any(text, is_special)) {
    out += text;
    return;
  }
  std::string field = is_formula(text) ? "'" : "";
  text::append_printable(field, text, on_terminal ? "" : "\t\r\n");
  // Spreadsheets in many languages split at semicolons.
  if (field.find_first_of(",;\"\t\r\n") == std::string::npos) {
    out += field;
    return;
  }
  out += '"';
  for (const char c : field) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

// Each field has been written with a comma after it. Readers skip a blank line, and the row would be lost.
void end_csv_line(std::string& out, std::size_t start) {
  if (out.size() > start) out.pop_back();
  if (out.size() == start) out += "\"\"";
}

// What a value is to a spreadsheet. NaN and Infinity are no numbers there.
enum class FieldType : std::uint8_t { empty, number, string, json };

struct CsvCell {
  FieldType type;
  std::string_view text;
};

// The cell's text may be in `room`.
CsvCell cell_of(const engine::Value& value, engine::Layout layout, engine::NonFinite non_finite, std::string& room) {
  if (value.is_absent()) return {FieldType::empty, {}};
  if (value.kind() == Kind::string) return {FieldType::string, value.text()};
  if (value.kind() == Kind::number) {
    const std::string_view number = value.text(room);
    const FieldType of_word = non_finite == engine::NonFinite::as_string ? FieldType::string : FieldType::json;
    return {text::is_digit(number.back()) ? FieldType::number : of_word, number};
  }
  room.clear();
  value.kind() == Kind::element ? engine::append_markup(room, value, layout)
                                : void(engine::append_json(room, value, non_finite));
  return {value.kind() == Kind::element ? FieldType::string : FieldType::json, room};
}

class CsvWriter : public LineWriter {
 protected:
  explicit CsvWriter(const LineStyle& style) : style_(style) {}

  void append_cell(std::string& out, const CsvCell& cell) const {
    if (cell.type == FieldType::number) {
      out += cell.text;
    } else if (cell.type != FieldType::empty) {
      append_field(out, cell.text, style_.on_terminal);
    }
    out += ',';
  }

  // Appends the columns for the place and the rule, as far as the style shows them.
  void start_row(const Match& line) {
    row_start_ = text_.size();
    if (style_.shows_place) {
      append_cell(text_, {FieldType::string, line.file});
      if (line.line > 0) text::append_number(text_, line.line);
      text_ += ',';
    }
    if (style_.shows_rule) append_cell(text_, {FieldType::string, line.rule});
  }

  void end_row(Match& line) {
    end_csv_line(text_, row_start_);
    line.node = {Value::Type::string, text_, {}};
  }

  engine::Layout layout() const { return {.is_text_only = style_.is_raw}; }

  LineStyle style_;
  std::string text_;
  std::string room_;

 private:
  std::size_t row_start_ = 0;
};

// The columns are known from the start, so the workers write the fields.
class BindingCsvWriter final : public CsvWriter {
 public:
  BindingCsvWriter(const LineStyle& style, std::vector<std::string> variables)
      : CsvWriter(style), columns_(std::move(variables)) {}

  void write(const Rule& rule, const engine::Value& row, std::string& note) override {
    if (&rule != rule_) find_columns(rule);
    const std::span<const engine::Value> values = row.built_items();
    text_.clear();
    for (const std::size_t variable : variables_) {
      if (variable < values.size()) {
        append_cell(text_, cell_of(values[variable], layout(), engine::NonFinite::as_word, room_));
      } else {
        text_ += ',';
      }
    }
    start_entry(note, NoteEntry::rows);
    engine::put_text(note, text_);
  }

  void read_line(engine::ByteReader& in, Match& line) override {
    const std::string_view fields = in.text();
    // Mostly the line is the worker's fields as they are, without their last comma.
    if (!style_.shows_place && !style_.shows_rule && fields.size() > 1) {
      line.node = {Value::Type::string, fields.substr(0, fields.size() - 1), {}};
      return;
    }
    text_.clear();
    start_row(line);
    text_ += fields;
    end_row(line);
  }

 private:
  void find_columns(const Rule& rule) {
    rule_ = &rule;
    variables_.clear();
    for (const std::string& name : columns_)
      variables_.push_back(static_cast<std::size_t>(std::ranges::find(rule.variables, name) - rule.variables.begin()));
  }

  std::vector<std::string> columns_;
  const Rule* rule_ = nullptr;
  std::vector<std::size_t> variables_;  // For each column, the number of its variable in that rule, if it has one.
};

// Only the calling thread knows the first row. So an entry has the row's kind, its keys and its cells, and is put
// into columns there.
class ValueCsvWriter final : public CsvWriter {
 public:
  ValueCsvWriter(const LineStyle& style, bool takes_any_value) : CsvWriter(style), takes_any_value_(takes_any_value) {}

  void write(const Rule& rule, const engine::Value& row, std::string& note) override {
    const auto non_finite = rule.output ? engine::NonFinite::as_string : engine::NonFinite::as_word;
    const auto put_cell = [&](const engine::Value& value, engine::Layout own = {}) {
      const CsvCell cell =
          value.kind() == Kind::null ? CsvCell{FieldType::empty, {}} : cell_of(value, own, non_finite, room_);
      engine::put_text(text_ += static_cast<char>(cell.type), cell.text);
    };
    text_.clear();
    keys_.clear();
    if (row.kind() == Kind::object) {
      row.for_each_member([&](const engine::Value& key, const engine::Value& value) {
        engine::put_text(keys_, key.text());
        put_cell(value);
      });
    } else if (row.kind() == Kind::array) {
      row.for_each_item(put_cell);
    } else {
      put_cell(row, layout());
    }
    start_entry(note, NoteEntry::rows);
    engine::put_number(note, static_cast<std::uint64_t>(row.kind()));
    engine::put_text(note, keys_);
    engine::put_text(note, text_);
  }

  void read_line(engine::ByteReader& in, Match& line) override {
    const auto kind = static_cast<Kind>(in.number());
    const std::string_view keys = in.text();
    cells_.clear();
    for (engine::ByteReader cells(in.text()); !cells.rest().empty();)
      cells_.push_back({static_cast<FieldType>(cells.number()), cells.text()});
    text_.clear();
    if (!first_kind_) start_table(kind, keys);
    if (has_cells(*first_kind_) && kind != first_kind_)
      throw engine::ValueError{std::string("--csv has no columns for a match that is no ") +
                               (first_kind_ == Kind::object ? "object" : "array")};
    if (has_cells(kind) && kind != first_kind_) {
      join_cells(kind, keys);
    } else if (keys != first_keys_) {
      move_cells_to_columns(keys);
    }
    start_row(line);
    for (const CsvCell& cell : cells_) append_cell(text_, cell);
    end_row(line);
  }

 private:
  // A key that the first row repeats has as many columns, which a later row fills from the left.
  struct ColumnsOfKey {
    std::vector<std::size_t> numbers;
    std::uint64_t last_row = 0;
    std::size_t filled = 0;  // How many of the columns that row has filled.
  };

  static bool has_cells(Kind kind) { return kind == Kind::object || kind == Kind::array; }

  void start_table(Kind kind, std::string_view keys) {
    first_kind_ = kind;
    first_keys_ = keys;
    if (kind != Kind::object && !takes_any_value_)
      throw OptionError(
          "--csv writes a column for each variable, and the pattern has none; without, it must match objects");
    if (kind == Kind::array) return;
    std::vector<std::string> names(kind == Kind::object ? 0 : 1, "value");
    for (engine::ByteReader in(first_keys_); !in.rest().empty(); ++width_) {
      const std::string_view key = in.text();
      columns_[key].numbers.push_back(width_);
      names.emplace_back(key);
    }
    append_csv_header(text_, style_, names, ".");
  }

  void move_cells_to_columns(std::string_view keys) {
    ++rows_moved_;
    moved_.assign(width_, {FieldType::empty, {}});
    engine::ByteReader in(keys);
    for (const CsvCell cell : cells_) {
      const std::string_view key = in.text();
      const auto found = columns_.find(key);
      if (found != columns_.end() && std::exchange(found->second.last_row, rows_moved_) != rows_moved_)
        found->second.filled = 0;
      if (found == columns_.end() || found->second.filled == found->second.numbers.size())
        throw engine::ValueError{"--csv takes its columns from the first match, and has none for this key: " +
                                 std::string(key)};
      moved_[found->second.numbers[found->second.filled++]] = cell;
    }
    cells_.swap(moved_);
  }

  // In the one column `value`, an object or array is its JSON.
  void join_cells(Kind kind, std::string_view keys) {
    engine::ByteReader in(keys);
    room_ = kind == Kind::object ? "{" : "[";
    for (const CsvCell& cell : cells_) {
      if (&cell != cells_.data()) room_ += ',';
      if (kind == Kind::object) text::append_json_string(room_, in.text());
      if (kind == Kind::object) room_ += ':';
      if (cell.type == FieldType::string) {
        text::append_json_string(room_, cell.text);
      } else {
        room_ += cell.type == FieldType::empty ? "null" : cell.text;
      }
    }
    cells_ = {{FieldType::json, room_ += kind == Kind::object ? '}' : ']'}};
  }

  bool takes_any_value_;
  std::optional<Kind> first_kind_;
  std::string keys_;        // The keys of the row that is being written.
  std::string first_keys_;  // The columns point into the keys of the first row.
  std::unordered_map<std::string_view, ColumnsOfKey> columns_;
  std::size_t width_ = 0;
  std::uint64_t rows_moved_ = 0;
  std::vector<CsvCell> cells_;
  std::vector<CsvCell> moved_;
};

}  // namespace

void append_csv_header(std::string& out, const LineStyle& style, const std::vector<std::string>& names,
                       std::string_view sign) {
  if (!style.has_header) return;
  const std::size_t start = out.size();
  out.append(style.shows_place ? "file,line," : "").append(style.shows_rule ? "rule," : "");
  for (const std::string& name : names) {
    const bool is_taken =
        (style.shows_place && (name == "file" || name == "line")) || (style.shows_rule && name == "rule");
    append_field(out.append(is_taken ? sign : ""), name, style.on_terminal);
    out += ',';
  }
  end_csv_line(out, start);
  out += '\n';
}

std::unique_ptr<LineWriter> make_binding_csv_writer(const LineStyle& style, std::vector<std::string> variables) {
  return std::make_unique<BindingCsvWriter>(style, std::move(variables));
}

std::unique_ptr<LineWriter> make_csv_writer(const LineStyle& style, bool takes_any_value) {
  return std::make_unique<ValueCsvWriter>(style, takes_any_value);
}

}  // namespace barq::query
