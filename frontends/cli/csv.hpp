#pragma once

#include "frontends/cli/printers.hpp"

namespace barq::output {

// A name that the columns for the place or the rule have taken gets the sign in front.
void append_csv_header(std::string& out, const Style& style, const std::vector<std::string>& names,
                       std::string_view sign);

// Appends one line. Each field stays text in a spreadsheet, and on a terminal its line breaks are escaped too.
class CsvRow {
 public:
  // Starts with the columns for the place and the rule, as far as the style shows them.
  CsvRow(std::string& out, const Style& style, const Match& match);

  // Null gives an empty field.
  void add(const Value* value);
  void end();

 private:
  std::string& out_;
  const Style& style_;
  std::size_t start_;
};

}  // namespace barq::output
