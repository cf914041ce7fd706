// Where an edited file goes.
#pragma once

#include <memory>

#include "engine/formats/rewriter.hpp"
#include "query/run/results.hpp"

namespace barq::query {

// Each destination is for the file that the results are at.
std::unique_ptr<engine::Destination> make_diff(Results& results);
std::unique_ptr<engine::Destination> make_replacement(Results& results, const std::optional<engine::FileStamp>& stamp,
                                                      engine::Compression compression);

}  // namespace barq::query
