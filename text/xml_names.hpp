// The names and references of XML, which patterns and documents share.
#pragma once

namespace barq::text {

// `at` is on an ampersand. Reads a predefined entity or a reference to a character that XML allows, or gives
// kNoCodePoint and does not advance.
char32_t read_xml_reference(const char*& at, const char* end);

// The end of the XML name that starts at `at`; `at` itself if none does.
const char* skip_xml_name(const char* at, const char* end);

}  // namespace barq::text
