// Bits of text without which a regular expression cannot match, for a search of the raw text.
#pragma once

#include <string>
#include <vector>

#include "engine/match/requirement.hpp"

namespace barq::query {

// One of them must be in a label, in any case. They are lower-case ASCII that no format needs to escape.
using Fragments = std::vector<std::string>;

// For exact matches. Each of the lists is required.
std::vector<Fragments> required_fragments(const engine::Requirement& required);

}  // namespace barq::query
