// Values as JSON, as XML and as plain text. The caller chooses the writer, whatever format a value was read from.
//
// A document's text stays text in each: inside JSON an element is a string of its markup, and inside XML an object or
// array is its compact JSON. The writers throw ValueError if XML that was built has a character that XML cannot hold.
#pragma once

#include "engine/formats/writer.hpp"
#include "engine/tree/declarations.hpp"
#include "engine/value/value.hpp"

namespace barq::engine {

// An edit copies what it moves as the source spells it, so a writer offers it each view first.
class SourceSpelling {
 public:
  enum class Setting : std::uint8_t { json, content, attribute };

  // Appends the view, or returns false to leave it to the writer. `declared` is what the new markup around it declares.
  virtual bool append_spelling(std::string& out, const Value& view, Setting setting, const Declarations& declared) = 0;

 protected:
  ~SourceSpelling() = default;
};

// JSON has no NaN or Infinity, though barq reads them.
enum class NonFinite : std::uint8_t { as_string, as_word };

// Appends compact JSON, in which absent is null. Returns whether the value holds NaN or Infinity.
bool append_json(std::string& out, const Value& value, NonFinite non_finite = NonFinite::as_string,
                 SourceSpelling* source = nullptr);

// Appends an element as a document of its own, or only its text if the layout says so.
void append_markup(std::string& out, const Value& element, Layout layout = {});
// These append any value as an element's content, and as what stands between an attribute's double quotes.
void append_content(std::string& out, const Value& value, SourceSpelling* source = nullptr);
void append_attribute_text(std::string& out, const Value& value, SourceSpelling* source = nullptr);

// Appends a string's characters, all the text in an element, nothing for absent, and else compact JSON.
void append_text(std::string& out, const Value& value);

}  // namespace barq::engine
