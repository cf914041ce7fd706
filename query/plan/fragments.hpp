// Bits of text without which a regular expression cannot match, for a search of the raw text.
#pragma once

#include <string>
#include <vector>

#include "engine/match/requirement.hpp"

namespace barq::query {

// A label must have one of these fragments, in any case. They are lower-case ASCII that no format needs to escape.
using Fragments = std::vector<std::string>;

// An exact match has a fragment from each of the lists.
std::vector<Fragments> required_fragments(const engine::Requirement& required);

}  // namespace barq::query
