// The members of a JSON record that a query can see, so that a reader may leave the others out of its tree.
//
// A rule that is tried only on the record, or at a path that starts with names, sees just the keys that it names:
//
//   --root '{id: $i, user: {name: "bo", ...}, ...}'        id: all of it       user: name
#pragma once

#include <optional>

#include "engine/tree/projection.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {

// Nothing if the plan sees all of a record. `shows_matches` says that all of each match is wanted too.
std::optional<engine::Projection> projection_of(const Plan& plan, bool shows_matches);

}  // namespace barq::query
