// The collector behind edits. change.hpp explains the way that they go.
#pragma once

#include "query/run/collector.hpp"

namespace barq::query {

// Every rule of the plan has edits, and the report is one of those for them. Both must outlive it.
std::unique_ptr<Collector> make_editor(const Plan& plan, const SearchOptions& options);

}  // namespace barq::query
