// Finding the tokens in XML that is known to be sound.
#pragma once

#include <vector>

#include "engine/formats/text_view.hpp"

namespace barq::engine {

struct StartTag {
  struct Attribute {
    std::uint64_t space;  // The white space before the attribute starts here.
    TextRange name;
    TextRange value;  // The range leaves out the quotes.
  };

  TextRange name;
  std::vector<Attribute> attributes = {};  // Namespace declarations count as attributes.
  std::uint64_t attributes_end = 0;
  std::uint64_t end = 0;
  bool is_empty = false;
};

StartTag start_tag_at(TextView& text, std::uint64_t offset);

// Gives the offset past the comment or instruction that starts here, or the same offset if none does.
std::uint64_t skip_xml_aside(TextView& text, std::uint64_t offset);
// A text's site may start or end inside a CDATA section. The site that is returned has such sections whole.
Site with_whole_cdata(TextView& text, Site site);

constexpr std::string_view kCdataBegin = "<![CDATA[";
constexpr std::string_view kCdataEnd = "]]>";

// Whether the new text of a change starts with a start tag.
bool starts_with_element(std::string_view markup);

// Whether spelt text has a reference that is neither predefined nor a number.
bool has_entity_reference(std::string_view spelt);

}  // namespace barq::engine
