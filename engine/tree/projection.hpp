// The parts of a value that a query can see, so that a reader may leave all others out of its tree. The query gives the
// same results on a tree that has these parts and any more.
//
// A projection names the children that are needed, each with a projection of its own. Like a tree, it knows members
// (those of an object, or the attributes of an element) and items (those of an array, or the content of an element).
// Members are left out one by one. Items are left out all together or not at all, so that their positions stay right.
//
//   .items[].id    the member "items" -> every item -> the member "id" -> whole
//
// What is sought at any depth makes a cycle, so projections point to each other and do not own each other.
#pragma once

#include <vector>

#include "engine/tree/wanted_label.hpp"

namespace barq::engine {

struct Projection {
  struct Member {
    WantedLabel name;
    const Projection* value;
  };

  bool is_whole = false;     // All of the value is needed. The projection of each child is then whole too.
  bool is_deep = false;      // Something is sought at any depth, so no container below can be skipped.
  bool needs_scalar = true;  // If this is false, a member with this projection is needed only if it has a container.
  std::vector<Member> members = {};
  const Projection* other_members = nullptr;  // Here and for the items, null means that they are not needed.
  const Projection* items = nullptr;
  std::uint64_t name_sizes = 0;  // A bit for the size of each member's name, which rules out most names at once.

  void add_member(std::string_view name, const Projection& value) {
    members.push_back({WantedLabel(name), &value});
    name_sizes |= std::uint64_t{1} << (name.size() % 64);
  }

  // Gives null if a member of this name is not needed.
  const Projection* of_member(std::string_view padded_name) const {
    if (((name_sizes >> (padded_name.size() % 64)) & 1) == 0) return other_members;
    for (const Member& member : members) {
      if (member.name.is(padded_name)) return member.value;
    }
    return other_members;
  }

  // Gives the projection of a child that is built even if it is not needed: an item, or else the member of this name.
  const Projection& of_child(bool is_item, std::string_view padded_name) const;
};

// The projection of a value without any of its children.
inline const Projection kNoChildren;

inline const Projection& Projection::of_child(bool is_item, std::string_view padded_name) const {
  const Projection* const child = is_item ? items : of_member(padded_name);
  return child != nullptr ? *child : kNoChildren;
}

}  // namespace barq::engine
