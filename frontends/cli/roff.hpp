// Text for the man page.
#pragma once

#include <string>
#include <string_view>

namespace barq::cli {

// Lines that stay as they are.
std::string roff(std::string_view text);

// A page of the manual as a section. It knows only as much Markdown as those pages use.
std::string roff_of_markdown(std::string_view page);

}  // namespace barq::cli
