// Reports the lines of templates: at once, or at the end if they have aggregates.
#pragma once

#include "frontends/search/collector.hpp"

namespace barq::front {

// Which hits the search may leave out after they were gathered.
enum class Dropped : std::uint8_t { none, later_ones, any };

// Every rule of the plan has a template.
std::unique_ptr<Collector> make_template_collector(const query::Plan& plan, const Details& asked, Dropped dropped);

}  // namespace barq::front
