#pragma once

#include "query/results/row_writer.hpp"
#include "query/run/collector.hpp"

namespace barq::front {

// Makes the collector that the options ask for. The plan must outlive the collector. Throws OptionError.
std::unique_ptr<query::Collector> make_collector(const query::Plan& plan, const SearchOptions& options,
                                                 const query::RowWriterFactory& row_writers = {});

}  // namespace barq::front
