// The members of a JSON record that a query can see, so that a reader may leave the others out of its tree.
//
// A rule that is tried only on the record, or at a path that starts with names, sees just the keys that it names:
//
//   --root '{id: $i, user: {name: "bo", ...}, ...}'        id: all of it       user: name
#pragma once

#include <optional>
#include <vector>

#include "engine/wanted_label.hpp"
#include "query/plan.hpp"

namespace barq::query {

// Of an object. Any other value is seen whole.
struct Sight {
  // Readers recurse on it.
  static constexpr std::size_t kMostDepth = 16;

  engine::WantedLabel key = {};  // Under which it stands in the object above.
  bool is_whole = false;
  std::vector<Sight> members = {};

  const Sight* find(std::string_view padded_key) const {
    for (const Sight& member : members) {
      if (member.key.is(padded_key)) return &member;
    }
    return nullptr;
  }
};

// Nothing if the plan sees all of a record. `shows_matches` says that all of each match is wanted too.
std::optional<Sight> sight_of(const Plan& plan, bool shows_matches);

}  // namespace barq::query
