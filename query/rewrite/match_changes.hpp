// The changes that one match makes, and what they mean for each other.
#pragma once

#include <unordered_map>
#include <vector>

#include "engine/formats/change.hpp"
#include "query/run/source_tree.hpp"

namespace barq::query {

using engine::Change;

class MatchChanges {
 public:
  void clear();
  void add(Change change) { changes_.push_back(std::move(change)); }
  const std::vector<Change>& all() const { return changes_; }
  void drop(const std::vector<bool>& is_dropped);

  // Gives the name that a member will have once the changes are made.
  std::string_view name_after(const Site& member, std::string_view name);
  // Adds a change that sets a member. If the match removes that member, the change takes the place of the removal.
  void add_instead_of_removal(Change change);

  // Gives a new name that a container would have twice, if there is one.
  std::optional<std::string> repeated_name();

 private:
  Change* find(std::uint64_t site, Change::Action action);

  std::vector<Change> changes_;
  // Finds the changes by the start of their site. It is filled only when a lookup needs it.
  std::unordered_multimap<std::uint64_t, std::size_t> by_site_;
};

}  // namespace barq::query
