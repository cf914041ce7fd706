#pragma once

#include <memory>

#include "engine/formats/writer.hpp"
#include "engine/tree/declarations.hpp"

namespace barq::engine {

// Appends an element. Its markup parses on its own, since it declares the namespaces that its names use, unless those
// `around` it do. Control characters are references, and so are line breaks unless it is pretty. Its text alone has one
// space wherever the document has white space between two parts.
void append_element(std::string& out, const Tree& tree, Node element, Layout layout, const Declarations& around = {});

// Appends text as content, or as the value of an attribute between double quotes.
void append_xml_text(std::string& out, std::string_view text, bool in_attribute);

std::unique_ptr<PartWriter> make_xml_part_writer(Layout layout);

}  // namespace barq::engine
