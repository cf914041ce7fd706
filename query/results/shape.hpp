// The shape of documents: a tree with one node for each distinct path, and there a tally for each type of value.
//
// The children of a node are in two groups, its members and its items. A group has a node for each name, until it turns
// out to be a *map*, whose names are data. Then all those nodes are merged into one, `any`. The items of an array have
// no names, and are always in `any`. So is the text of an element.
//
// Merging adds up counts and keeps what came first. So the result does not depend on when a group is found to be a map,
// or on how the input was divided among the threads.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/io/bytes.hpp"
#include "engine/tree/symbol.hpp"

namespace barq::query {

// A group with more names than this is a map, whatever they are.
constexpr std::size_t kMostNames = 1000;
// All that lies further down is summed up as one path, so that these trees can be walked by recursion.
constexpr std::size_t kDeepestShape = 100;

struct Example {
  bool is_telling = false;  // A telling example is whole, and not empty.
  std::uint64_t order = 0;
  std::string text = {};
  std::string json = {};
};

struct Tally {
  engine::Kind kind = engine::Kind::bar;
  std::uint64_t count = 0;
  std::uint64_t parents = 0;  // How many values have such a child.
  // A number for the last of those parents, so that none counts twice, or 0 if it has closed.
  std::uint64_t last_parent = 0;
  std::uint64_t order = 0;  // The order of the first value, which rises along the input.
  Example example = {};

  void add_parent(std::uint64_t parent) {
    parents += last_parent != parent ? 1 : 0;
    last_parent = parent;
  }
};

struct ShapeNode;

struct ShapeGroup {
  bool is_map = false;
  std::vector<std::unique_ptr<ShapeNode>> named;
  std::vector<engine::Symbol> symbols;  // The symbol of each name.
  std::size_t expected = 0;             // The place after the name that was last found.
  // While the group is no map, this still counts the parents that have a child of each type.
  std::unique_ptr<ShapeNode> any;

  // Gives the place of a name, or else the number of names. Names mostly come in the same order each time, so the
  // search starts at `from`.
  std::size_t find(engine::Symbol symbol, std::string_view prefix, std::string_view name, std::size_t from) const;
  // Makes the node if need be. That may make the group a map, and then it gives `any`.
  ShapeNode& node_for(engine::Symbol symbol, std::string_view prefix, std::string_view name, std::size_t most_names);
  ShapeNode& any_node();
  void make_map(std::size_t most_names);
};

struct ShapeNode {
  std::string prefix;
  std::string name;
  std::vector<Tally> tallies;
  ShapeGroup members;
  ShapeGroup items;
  std::unique_ptr<ShapeNode> below;  // At the deepest level, this node sums up all that lies further down.
  const ShapeNode* known = nullptr;  // A worker's node has here the same path among those that lead to known maps.

  Tally& tally_of(engine::Kind kind);
  std::uint64_t count_of(engine::Kind kind) const;
  std::uint64_t count() const;
};

// Empties `from`.
void merge_shapes(ShapeNode& into, ShapeNode& from, std::size_t most_names);

// Makes a map of each group with more names, and gives the number of nodes that are left.
std::size_t limit_names(ShapeNode& node, std::size_t most_names);

// Copies the paths that lead to maps, without tallies. Gives null if there are none.
std::unique_ptr<ShapeNode> paths_to_maps(const ShapeNode& node);

// Writes a shape as bytes, which keep of each tally's last parent only whether it is `open_parent`.
void put_shape(std::string& out, const ShapeNode& node, std::uint64_t open_parent);
// `open_parent` is that parent's number from now on, and `first_order` is added to every order.
void take_shape(engine::ByteReader& in, ShapeNode& node, std::uint64_t open_parent, std::uint64_t first_order);

}  // namespace barq::query
