// Cases that are large in one way each, to get past the thresholds that small random ones never reach.
#pragma once

#include <barq/query.hpp>

#include "support/model.hpp"

namespace model {

struct Case {
  std::vector<Value> documents;
  Pattern pattern;
  barq::QueryOptions options;
};

// Two long lists or objects, and a pattern that looks up in one what it binds in the other, perhaps under a negation.
Case joining_case(Random& random);

// A list with many, or with large, children, and a pattern for two equal ones.
Case duplicate_case(Random& random);

// A wide object, a long list or a bushy tree as the pattern, and copies of it with a few changes as the documents.
Case large_pattern_case(Random& random);

// Many small records, most of which have the pattern's literals or most of which lack them.
Case many_records_case(Random& random);

// Many records, and a pattern with several literals, some of which come only every few hundred records.
Case sparse_literals_case(Random& random);

// Optional and required parts that all want the same few children.
Case crowded_case(Random& random);

// A long list, and a pattern for a few items in a row, which often starts to match and then does not.
Case false_starts_case(Random& random);

// An element with so many attributes that a quick test cannot tell that their names differ.
Case wide_tag_case(Random& random);

// A list of records that lack some of their fields, and a pattern for one or two of them with only optional fields.
Case optional_fields_case(Random& random, bool is_xml);

// The case's keys and names get the same long start and end, so that only their text tells them apart.
Case with_lookalike_names(Case made);

}  // namespace model
