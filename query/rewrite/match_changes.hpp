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

  // For setting a member: the name that it will have, and the change that puts a new value in its place. That one
  // takes the place of its removal.
  std::string_view name_after(const Site& member, std::string_view name);
  void add_instead_of_removal(Change change);

  // A new name that a container would have twice, if there is one.
  std::optional<std::string> repeated_name();

 private:
  Change* find(std::uint64_t site, Change::Action action);

  std::vector<Change> changes_;
  std::unordered_multimap<std::uint64_t, std::size_t> by_site_;  // The first few, as far as they were asked for.
};

}  // namespace barq::query
