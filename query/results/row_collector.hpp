// Reports rows through a writer: at once, or at the end if they are the lines of groups.
#pragma once

#include "query/results/row_writer.hpp"
#include "query/run/collector.hpp"

namespace barq::query {

// If the plan has no templates, the rows are the bindings if the needs ask for those, and else the matches.
std::unique_ptr<Collector> make_row_collector(const Plan& plan, const SearchOptions& options, const Needs& needs,
                                              RowWriterFactory make_writer);

// The collector that the library's users get for a plan with templates.
std::unique_ptr<Collector> make_template_collector(const Plan& plan, const SearchOptions& options);

// The note in a part that a search with `defers_aggregates` has given. Throws OptionError.
std::string_view note_in_part(const Plan& plan, std::string_view part);

}  // namespace barq::query
