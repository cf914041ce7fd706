// All small documents and patterns, and seeded random ones.
#pragma once

#include "support/model.hpp"

namespace model {

// Elements named a and b; or arrays, objects with the keys a and b, and the scalars 1 and "a". Keys count as nodes.
std::vector<Value> all_documents(bool is_xml, int most_nodes);

// The same shapes with _, $x and gaps among the leaves, and optional items.
std::vector<Pattern> all_patterns(bool is_xml, int most_nodes);

Value random_document(Random& random, bool is_xml, int depth, std::size_t most_children = 4);

// A part of one of the documents, with holes and tests put in and a few things changed, so that it often matches.
Pattern random_pattern(Random& random, const std::vector<Value>& documents, int depth);

// A pattern without holes for exactly this value.
Pattern pattern_of(const Value& value);

}  // namespace model
