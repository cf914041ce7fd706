// What the search has to provide so that the templates of a plan can be filled.
#pragma once

#include "query/run/collector.hpp"

namespace barq::query {

// Every rule of the plan has a template.
Needs needs_of_templates(const Plan& plan, const SearchOptions& options);

}  // namespace barq::query
