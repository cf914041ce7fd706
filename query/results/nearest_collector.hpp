#pragma once

#include "query/run/collector.hpp"

namespace barq::query {

// Keeps the `wanted` nearest matches of all the input, and reports them at the end. Only then is each file's count
// known. They go on to `reporter`, whose notes must start as a match's do.
std::unique_ptr<Collector> make_nearest_collector(std::unique_ptr<Collector> reporter, std::size_t wanted,
                                                  bool only_counts);

}  // namespace barq::query
