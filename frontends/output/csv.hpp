#pragma once

#include <string>
#include <string_view>

namespace barq::output {

// Appends a field so that it stays text in a spreadsheet. On a terminal, line breaks are escaped too.
void append_csv_field(std::string& out, std::string_view text, bool on_terminal);

}  // namespace barq::output
