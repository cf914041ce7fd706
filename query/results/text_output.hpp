// The outputs that only the program has: CSV, and the tally of lines. Both report finished lines of text, each as the
// node of a match.
#pragma once

#include "query/results/line_style.hpp"
#include "query/results/row_writer.hpp"

namespace barq::query {

// Writes the bindings of a query with these variables, as one column for each. The caller writes the header.
std::unique_ptr<LineWriter> make_binding_csv_writer(const LineStyle& style, std::vector<std::string> variables);

// The first row decides the columns: an object has one for each key, arrays are rows without a header, and any other
// value is the one column `value`. Unless `takes_any_value` is set, a first row that is no object throws OptionError.
std::unique_ptr<LineWriter> make_csv_writer(const LineStyle& style, bool takes_any_value);

// A name that the columns for the place or the rule have taken gets the sign in front.
void append_csv_header(std::string& out, const LineStyle& style, const std::vector<std::string>& names,
                       std::string_view sign);

// What the lines are that a tally counts.
enum class TalliedLines : std::uint8_t { values, printed, csv };

// Counts the equal lines of another writer, and reports `COUNT<tab>LINE` at the end: the most frequent first, and else
// in the order of their first appearance.
std::unique_ptr<RowWriter> make_tally(std::unique_ptr<LineWriter> writer, TalliedLines lines, const LineStyle& style);

}  // namespace barq::query
