// Searching one small buffer, as a pipeline does for each message. Setting up the sources, the cutter and the threads
// would take longer than the search. So a text that plainly starts as JSON or XML is scanned as one piece at once. If
// that meets anything unusual, nothing has been reported yet, and the search starts again in the usual way.
#pragma once

#include "frontends/cpp/internals.hpp"

namespace barq::front {

// Gives nothing if the text has to be searched in the usual way.
std::optional<Totals> search_short_text(const Query& query, std::string_view text, Handler& handler,
                                        const SearchOptions& options);

}  // namespace barq::front
