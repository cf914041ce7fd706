// What a value must hold to match a pattern: the one source for all filters.
//
// A filter is a cheap test that rules values out before a matcher sees them: the search of the raw text for literals,
// the tree automaton, the rigid parts, the lookups in an index and the count of labels under -k. A filter that asks
// for too much loses matches in silence. So none of them reads the pattern. It is boiled down here, once, to a tree
// that has only positive demands, and whatever cannot be put that way (a negation, a variable, a part that need not
// be there) becomes `nothing`. A new operator therefore has to be thought through in this file alone.
//
//   {id: "a" | "b", !x: _, tags: **/new/, ...}
//
//   parent: object
//     parent: key, named label "id"
//       any_of: label "a", label "b"
//     parent: key, named label "tags"
//       at_or_below: test /new/
//
// Under -k, each `parent` that is reached from the root through parents alone is a node that an edit can spoil by
// itself, and so is each of its children, taken whole.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "engine/match/pattern.hpp"

namespace barq::engine {

struct Requirement {
  enum class Type : std::uint8_t {
    nothing,
    label,        // The node is of `kind` and has `text`.
    test,         // The node's text passes the regex or comparison in `origin`.
    parent,       // The node is of `kind`, meets `name()`, and has a child of its own for each of `children()`.
    all_of,       // The node meets all the parts.
    any_of,       // The node meets one of the parts.
    at_or_below,  // The node, or a value below it, meets the one part.
  };

  Type type = Type::nothing;
  const Pattern* origin = nullptr;  // The part of the pattern that the requirement comes from.
  Kind kind = Kind::bar;            // A test has one only if it is tried on the name of a key or element.
  std::string_view text = {};
  std::vector<Requirement> parts = {};
  // The first `leading_children` of a parent's children are the node's first children, in that order.
  std::size_t leading_children = 0;
  bool allows_other_children = true;
  // If the parts are sufficient too and repeated variables are equal, a node that meets the requirement matches
  // `origin`.
  bool is_sufficient = false;

  // The next three functions are only for the type `parent`. An object or array has `nothing` for a name.
  const Requirement& name() const { return parts[0]; }
  std::span<const Requirement> children() const { return std::span(parts).subspan(1); }
  bool fixes_all_children() const { return !allows_other_children && leading_children == children().size(); }

  // The symbol of every node that meets the requirement, or kBar if they can differ. A name's requirement has none.
  Symbol symbol() const { return origin->facts.symbol; }
};

// The pattern must be analysed, and must outlive the result.
Requirement requirement_of(const Pattern& pattern);

}  // namespace barq::engine
