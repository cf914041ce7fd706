#pragma once

#include "query/run/collector.hpp"

namespace barq::front {

// The collector that the options ask for. The plan must outlive it. Throws OptionError.
std::unique_ptr<query::Collector> make_collector(const query::Plan& plan, const SearchOptions& options);

}  // namespace barq::front
