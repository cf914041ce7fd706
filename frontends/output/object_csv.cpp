// --csv for a query without variables: a row for each match, and a column for each key of the first.
#include <algorithm>
#include <optional>
#include <unordered_map>

#include "frontends/output/csv.hpp"
#include "frontends/output/printers.hpp"
#include "text/ascii.hpp"
#include "text/json_strings.hpp"

namespace barq::output {
namespace {

// The size of the value that compact JSON starts with.
std::size_t size_of_value(std::string_view json) {
  std::size_t at = 0;
  for (std::size_t depth = 0; depth > 0 || !text::is_one_of(json[at], ",}");) {
    if (json[at] == '{' || json[at] == '[') ++depth;
    if (json[at] == '}' || json[at] == ']') --depth;
    at += json[at] == '"' ? text::size_of_json_string(json.substr(at)) : 1;
  }
  return at;
}

class ObjectCsvPrinter : public Printer {
 public:
  ObjectCsvPrinter(const Style& style, bool takes_any_value) : style_(style), takes_any_value_(takes_any_value) {}

  void print(std::string& out, const Match& match) override {
    read_members(match);
    if (!has_header_) write_header(out);
    fields_.assign(columns_.size(), nullptr);
    for (const Member& member : members_) {
      const std::optional<std::size_t> column = free_column(member);
      if (!column) {
        throw InputError("--csv takes its columns from the first match, and has none for this key: " + member.key,
                         {std::string(match.file), match.line});
      }
      fields_[*column] = &member;
    }
    CsvRow row(out, style_, match);
    for (const Member* field : fields_) {
      const Value value = field == nullptr ? Value() : field->value();
      row.add(field == nullptr ? nullptr : &value);
    }
    row.end();
  }

 private:
  struct Member {
    std::string key;
    Value::Type type;
    std::string text;

    // NaN and Infinity differ from their JSON.
    Value value() const {
      return {type, text, type == Value::Type::number && text::is_digit(text.back()) ? text : std::string_view()};
    }
  };

  void read_members(const Match& match) {
    members_.clear();
    if (!has_header_) has_one_column_ = match.node.type != Value::Type::object;
    if (has_one_column_ || match.node.type != Value::Type::object) {
      if (!takes_any_value_ && !has_header_)
        throw OptionError(
            "--csv writes a column for each variable, and the pattern has none; without, it must match objects");
      if (!has_one_column_)
        throw InputError("--csv has no columns for a match that is no object", {std::string(match.file), match.line});
      return members_.push_back({"value", match.node.type, std::string(match.node.text)});
    }
    for (std::string_view rest = match.node.text.substr(1); rest.size() > 1;) {
      const std::string_view key = rest.substr(0, text::size_of_json_string(rest));
      rest.remove_prefix(key.size() + 1);
      const std::string_view value = rest.substr(0, size_of_value(rest));
      rest.remove_prefix(value.size() + 1);
      const bool is_string = value[0] == '"';
      const bool is_number = text::is_digit(value.back());
      members_.push_back({text::decoded_json_string(key), is_number ? Value::Type::number : Value::Type::string,
                          is_string ? text::decoded_json_string(value) : std::string(value)});
    }
  }

  void write_header(std::string& out) {
    has_header_ = true;
    std::vector<std::string> names;
    for (const Member& member : members_) {
      columns_.emplace(member.key, names.size());
      names.push_back(member.key);
    }
    append_csv_header(out, style_, names, ".");
  }

  // A key that the first match repeats has as many columns.
  std::optional<std::size_t> free_column(const Member& member) const {
    std::optional<std::size_t> leftmost;
    for (auto [entry, end] = columns_.equal_range(member.key); entry != end; ++entry) {
      if (fields_[entry->second] == nullptr) leftmost = std::min(entry->second, leftmost.value_or(entry->second));
    }
    return leftmost;
  }

  const Style& style_;
  bool takes_any_value_;
  bool has_header_ = false;
  bool has_one_column_ = false;  // Each match is a value, even if it is an object.
  std::unordered_multimap<std::string, std::size_t> columns_;
  std::vector<Member> members_;
  std::vector<const Member*> fields_;
};

}  // namespace

std::unique_ptr<Printer> make_object_csv_printer(const Style& style, bool takes_any_value) {
  return std::make_unique<ObjectCsvPrinter>(style, takes_any_value);
}

}  // namespace barq::output
