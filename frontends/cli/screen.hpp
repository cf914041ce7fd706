// Fitting a line on a terminal.
#pragma once

#include <string>

namespace barq::output {

// Gives the width of the terminal on this descriptor, or else the usual 80.
std::size_t screen_width(int descriptor);

// If the line that starts at `start` takes more than this many columns, cuts it to fit and marks it. Colours take none.
void cut_line(std::string& out, std::size_t start, std::size_t columns);

}  // namespace barq::output
