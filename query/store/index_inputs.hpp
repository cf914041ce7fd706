// The files of an index as inputs of a search. Their pieces go through the same pipeline as those of a scan, so the
// output is the same; the index only spares the reading of those that hold no match.
#pragma once

#include "query/run/pipeline.hpp"
#include "query/store/index_file.hpp"

namespace barq::query {

// Throws ReadError if the options differ from those that the index was built with. The plan must outlive the inputs.
std::unique_ptr<Inputs> index_inputs(std::shared_ptr<const IndexFile> index, const Plan& plan,
                                     const SearchOptions& options, const engine::Dialect& dialect, bool warns_if_stale);

}  // namespace barq::query
