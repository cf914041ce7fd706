// The groups of templates with aggregates.
//
// A group is found by the key of its group terms' values, so it does not depend on how its line will be written. Each
// gatherer fills groups of its own and moves them into notes, and the collector merges those in the order of the input.
// A line is made only at the end, from the values with which its group first appeared.
#pragma once

#include <deque>

#include "engine/base/interner.hpp"
#include "engine/value/accumulators.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {

struct Group {
  const Route* route = nullptr;  // The rule of the first row. A group without rows has none.
  std::string terms;             // The packed values of the first row's group terms.
  std::vector<std::unique_ptr<engine::Accumulator>> aggregates;
};

class Groups {
 public:
  // Starts the key of a group of this template. The keys of its terms' values follow.
  static void start_key(std::string& key, const Template& output);

  // The number of the group with this key. A new one has no rows.
  std::uint32_t number_of(std::string_view key);
  Group& operator[](std::uint32_t number) { return groups_[number]; }
  // Gives a group without rows its first one, which is still to be added to the aggregates.
  void begin(std::uint32_t number, const Route& route, std::string_view packed_terms);
  // The groups that have rows, in the order of their first ones.
  std::span<const std::uint32_t> begun() const { return begun_; }

  // Appends the groups that have rows, and leaves all without.
  void move_to(std::string& out);
  // Takes in what `move_to` has written.
  void merge(engine::ByteReader& in, const Plan& plan);

 private:
  engine::Interner keys_;
  std::deque<Group> groups_;
  std::vector<std::uint32_t> begun_;
};

}  // namespace barq::query
