// --csv for templates, and for a query without variables. The first match decides the columns: an object has one for
// each key, arrays are rows without a header, and any other value is one column.
#include <algorithm>
#include <optional>
#include <unordered_map>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "frontends/cli/csv.hpp"
#include "frontends/cli/printers.hpp"

namespace barq::output {
namespace {

// Takes a value and the sign after it from the start of compact JSON.
std::string_view take_json(std::string_view& json) {
  std::size_t at = 0;
  for (std::size_t depth = 0; depth > 0 || !text::is_one_of(json[at], ",:}]");) {
    if (json[at] == '{' || json[at] == '[') ++depth;
    if (json[at] == '}' || json[at] == ']') --depth;
    at += json[at] == '"' ? text::size_of_json_string(json.substr(at)) : 1;
  }
  const std::string_view value = json.substr(0, at);
  json.remove_prefix(at + 1);
  return value;
}

class ObjectCsvPrinter : public Printer {
 public:
  ObjectCsvPrinter(const Style& style, bool takes_any_value) : style_(style), takes_any_value_(takes_any_value) {}

  void print(std::string& out, const Match& match) override {
    if (!row_type_) start_with(out, match);
    if (has_containers() && match.node.type != row_type_) {
      fail(match, row_type_ == Value::Type::object ? "has no columns for a match that is no object"
                                                   : "has no columns for a match that is no array");
    }
    if (has_containers()) read_fields(match);
    CsvRow row(out, style_, match);
    if (!has_containers()) row.add(match.node.type == Value::Type::null ? nullptr : &match.node);
    for (const std::string_view field : fields_) add_field(row, field);
    row.end();
  }

 private:
  bool has_containers() const { return row_type_ == Value::Type::object || row_type_ == Value::Type::array; }

  [[noreturn]] static void fail(const Match& match, const std::string& cause) {
    throw InputError("--csv " + cause, {std::string(match.file), match.line});
  }

  void start_with(std::string& out, const Match& first) {
    row_type_ = first.node.type;
    if (row_type_ != Value::Type::object && !takes_any_value_)
      throw OptionError(
          "--csv writes a column for each variable, and the pattern has none; without, it must match objects");
    if (row_type_ == Value::Type::array) return;
    if (row_type_ != Value::Type::object) return append_csv_header(out, style_, {"value"}, ".");
    std::vector<std::string> names;
    for (std::string_view rest = first.node.text.substr(1); rest.size() > 1; take_json(rest)) {
      const std::string& key = keys_.emplace_back(take_json(rest));
      columns_.emplace(key, names.size());
      names.push_back(text::decoded_json_string(key));
    }
    append_csv_header(out, style_, names, ".");
  }

  void read_fields(const Match& match) {
    fields_.assign(keys_.size(), {});
    std::size_t in_place = 0;  // So many members, from the first on, have stood as in the first match.
    for (std::string_view rest = match.node.text.substr(1); rest.size() > 1;) {
      const std::string_view first = take_json(rest);
      if (row_type_ == Value::Type::array) {
        fields_.push_back(first);
      } else if (in_place < keys_.size() && keys_[in_place] == first && fields_[in_place].empty()) {
        fields_[in_place++] = take_json(rest);
      } else {
        fields_[free_column(match, first)] = take_json(rest);
      }
    }
  }

  // A key that the first match repeats has as many columns.
  std::size_t free_column(const Match& match, std::string_view key) const {
    std::size_t leftmost = keys_.size();
    for (auto [entry, end] = columns_.equal_range(std::string(key)); entry != end; ++entry) {
      if (fields_[entry->second].empty()) leftmost = std::min(entry->second, leftmost);
    }
    if (leftmost == keys_.size())
      fail(match,
           "takes its columns from the first match, and has none for this key: " + text::decoded_json_string(key));
    return leftmost;
  }

  static void add_field(CsvRow& row, std::string_view json) {
    if (json.empty() || json == "null") return row.add(nullptr);
    const std::string decoded = json[0] == '"' ? text::decoded_json_string(json) : "";
    // NaN and Infinity are no numbers to a spreadsheet.
    const Value value{text::is_digit(json.back()) ? Value::Type::number : Value::Type::string,
                      json[0] == '"' ? decoded : json, json};
    row.add(&value);
  }

  const Style& style_;
  bool takes_any_value_;
  std::optional<Value::Type> row_type_;
  std::vector<std::string> keys_;  // As JSON, like the next two.
  std::unordered_multimap<std::string, std::size_t> columns_;
  std::vector<std::string_view> fields_;
};

}  // namespace

std::unique_ptr<Printer> make_object_csv_printer(const Style& style, bool takes_any_value) {
  return std::make_unique<ObjectCsvPrinter>(style, takes_any_value);
}

}  // namespace barq::output
