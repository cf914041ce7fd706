// Writing a user's text so that it stays text: on a terminal, in JSON and in a spreadsheet.
#pragma once

#include <string>
#include <string_view>

namespace barq::output {

// Control characters, lone surrogates and bytes that are not UTF-8 become escapes, except the controls in `kept`.
void append_printable(std::string& out, std::string_view text, std::string_view kept = {});

void append_json_string(std::string& out, std::string_view text);

// On a terminal, line breaks are escaped too.
void append_csv_field(std::string& out, std::string_view text, bool on_terminal);

}  // namespace barq::output
