// Finding where markup ends, without checking it.
#pragma once

#include <string_view>

namespace barq::engine {

// Whether a start or end tag is here, and not a comment, CDATA section, instruction or DOCTYPE.
inline bool starts_tag(const char* at) { return at[0] == '<' && at[1] != '!' && at[1] != '?'; }

// Whether the text starts with the DOCTYPE or the root of HTML, in any letter case.
bool starts_as_html(std::string_view text);

// Each function takes the position of a `<`, and gives the position past the markup or null if that does not end in the
// text.
const char* skip_tag(const char* at, const char* end);
const char* skip_doctype(const char* at, const char* end);
const char* skip_other_markup(const char* at, const char* end);

}  // namespace barq::engine
