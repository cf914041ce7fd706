#include "frontends/cli/csv.hpp"

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"

namespace barq::output {
namespace {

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
  out += out.size() == start ? "\"\"\n" : "\n";
}

}  // namespace

void append_csv_header(std::string& out, const Style& style, const std::vector<std::string>& names,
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
}

CsvRow::CsvRow(std::string& out, const Style& style, const Match& match)
    : out_(out), style_(style), start_(out.size()) {
  if (style.shows_place) {
    append_field(out, match.file, style.on_terminal);
    out += ',';
    if (match.line > 0) text::append_number(out, match.line);
    out += ',';
  }
  if (style.shows_rule) {
    append_field(out, match.rule, style.on_terminal);
    out += ',';
  }
}

void CsvRow::add(const Value* value) {
  if (value != nullptr && value->type == Value::Type::number && value->text == value->json) {
    out_ += value->text;
  } else if (value != nullptr) {
    append_field(out_, value->text, style_.on_terminal);
  }
  out_ += ',';
}

void CsvRow::end() { end_csv_line(out_, start_); }

}  // namespace barq::output
