#include <expat.h>

#include <algorithm>

#include "fuzz.hpp"

void fuzz(std::string_view input) {
  const bool is_strictly_right = check_reading(input, barq::Format::xml);
  // expat follows an older edition's names, knows fewer encodings, takes any version, and does not read parameter
  // entities unless it is asked to.
  const bool is_comparable =
      std::ranges::all_of(input, [](char c) { return c > 0 && c != '%' && c != '\x1F'; }) &&
      input.find("encoding") == std::string_view::npos &&
      (input.find("<?xml") == std::string_view::npos || input.starts_with("<?xml version=\"1.0\"")) &&
      !input.starts_with("BZh");
  if (!is_comparable) return;
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  const bool is_accepted = XML_Parse(parser.get(), input.data(), static_cast<int>(input.size()), 1) == XML_STATUS_OK;
  require(is_accepted == is_strictly_right, "strict reading agrees with expat");
}
