// The collector behind edits. engine/formats/change.hpp explains how an edit is made.
#pragma once

#include "query/run/collector.hpp"

namespace barq::query {

// Every rule of the plan has edits, and the report is one of those for them. The plan and the options must outlive the
// editor.
std::unique_ptr<Collector> make_editor(const Plan& plan, const SearchOptions& options);

}  // namespace barq::query
