// The collectors that pass on what is found as it comes. query/run/collector.hpp explains what one is.
#pragma once

#include "query/run/collector.hpp"

namespace barq::query {

// Reports each match. The plan must outlive it.
std::unique_ptr<Collector> make_match_collector(const Plan& plan, const Details& details);

std::unique_ptr<Collector> make_count_collector();

// Passes on the whole records that hold a match, or those that hold none.
std::unique_ptr<Collector> make_record_collector(Feed records);

}  // namespace barq::query
