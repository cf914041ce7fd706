// The names and references of XML, which patterns and documents share.
#pragma once

#include <string_view>

namespace barq::text {

// `at` is on an ampersand. Reads a predefined entity or a reference to a character that XML allows, or gives
// kNoCodePoint and does not advance.
char32_t read_xml_reference(const char*& at, const char* end);

// `at` is on an ampersand. Reads a reference to any number, or gives kNoCodePoint and does not advance. A number that
// is too large to be a character gives one just past the last.
char32_t read_numeric_reference(const char*& at, const char* end);

// Reads the references that XML 1.0 forbids although their meaning is plain: one to a control character, and two to the
// halves of a surrogate pair.
char32_t read_forbidden_reference(const char*& at, const char* end);

// Whether an XML document may hold the character.
bool is_xml_character(char32_t code);
bool is_name_start(char32_t code);
bool is_name_character(char32_t code);

// The end of the XML name that starts at `at`; `at` itself if none does.
const char* skip_xml_name(const char* at, const char* end);

// Whether the text is an XML name without a colon.
bool is_plain_xml_name(std::string_view text);

}  // namespace barq::text
