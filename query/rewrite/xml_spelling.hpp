// New XML text: copying nodes as the source spells them, and writing what the encoding lacks.
#pragma once

#include "engine/io/character_set.hpp"
#include "query/rewrite/xml_scopes.hpp"

namespace barq::query {

// Gives an element as the source spells it, with the declarations that it needs where `scope` holds.
std::string moved_element(const SourceTree& source, XmlScopes& scopes, engine::Node element,
                          const engine::Declarations& scope);

// Gives a text or an attribute's value as the source spells it, unless that would mean something else in its new place.
std::optional<std::string> moved_text(const SourceTree& source, engine::Node text, bool to_attribute);

// Puts references for the characters that the encoding lacks. Throws ValueError for such a character in a name.
std::string encodable_markup(std::string_view markup, engine::CharacterSet& character_set);
void require_encodable_name(std::string_view name, engine::CharacterSet& character_set);

// Puts declarations into the start tag that the markup starts with.
void add_declarations(std::string& markup, const engine::Declarations& declarations);

}  // namespace barq::query
