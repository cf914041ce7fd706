// The little that barq must know of an XPath expression before pugixml parses it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace barq::query {

struct XPathToken {
  enum class Type : std::uint8_t {
    element,    // A name that is tested on elements.
    attribute,  // A name that is tested on attributes.
    function,   // The name of a function, or a test for a kind of node such as text.
    axis,
    other,
  };

  Type type;
  std::string_view text;
};

// Splits any text, and leaves all errors to the parser.
std::vector<XPathToken> split_xpath(std::string_view expression);

// pugixml's string-length() counts bytes. In the result, its argument first loses all but the first byte of each
// character. The expression must be well-formed.
std::string with_lengths_in_characters(std::string_view expression);

}  // namespace barq::query
