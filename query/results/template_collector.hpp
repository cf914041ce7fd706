// Reports the lines of templates: at once, or at the end if they have aggregates.
#pragma once

#include "query/run/collector.hpp"

namespace barq::query {

// Every rule of the plan has a template.
std::unique_ptr<Collector> make_template_collector(const Plan& plan, const SearchOptions& options);

// The note in a part that a search with `defers_aggregates` has given. Throws OptionError.
std::string_view note_in_part(const Plan& plan, std::string_view part);

}  // namespace barq::query
