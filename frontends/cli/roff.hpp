// Text for the man page.
#pragma once

#include <string>
#include <string_view>

namespace barq::cli {

// Escapes lines that are to stay as they are.
std::string roff(std::string_view text);

// Turns a page of the manual into a section. It knows only as much Markdown as those pages use.
std::string roff_of_markdown(std::string_view page);

}  // namespace barq::cli
