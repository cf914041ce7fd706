#include "frontends/output/csv.hpp"

#include <algorithm>

#include "text/json_strings.hpp"
#include "text/numbers.hpp"

namespace barq::output {
namespace {

bool is_formula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  if (!text.starts_with('-')) return text.find_first_of("=+@") == 0;
  // Digits and points alone, as in -1.234.567, can call nothing either.
  return !text::is_decimal(text) && text.find_first_not_of("0123456789.", 1) != std::string_view::npos;
}

}  // namespace

void append_csv_field(std::string& out, std::string_view text, bool on_terminal) {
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

}  // namespace barq::output
