// The syntax of an XML element, which patterns and templates share:
//
//   element = "<" NAME ATTRIBUTE* ("/>" | ">" content* "</" NAME? ">")
//   content = element | "{" ITEM "}" | TEXT
//
// What is in capitals differs between the two languages, and so each parser reads those parts itself.
#pragma once

#include "query/syntax/scanner.hpp"

namespace barq::query {

// Each function reads one part of the element from the scanner, and adds it to what the parser builds.
struct ElementParts {
  using Parse = engine::FunctionRef<void()>;

  Parse name;
  Parse attribute;
  Parse after_attributes;  // This function reads nothing, and is called once when the attributes have ended.
  Parse child_element;
  Parse item;
  Parse text;  // This function must read at least one byte, and may stop before the text ends.
};

// The scanner must be at the < of the start tag.
void parse_element_syntax(Scanner& in, const ElementParts& parts);

// The scanner must be at a {. Takes the braces, and lets `parse_inside` read what is between them.
void parse_braced(Scanner& in, engine::FunctionRef<void()> parse_inside);

// Takes an XML name, or fails with a hint at what else the language allows in its place.
std::string_view take_xml_name(Scanner& in, std::string_view hint);

// Takes the = between an attribute's name and its value, and the white space around it.
void take_attribute_equals(Scanner& in, std::string_view hint);

}  // namespace barq::query
