#include "query/results/shape.hpp"

#include <algorithm>
#include <cassert>

namespace barq::query {
namespace {

ShapeNode& existing_or_new(std::unique_ptr<ShapeNode>& node) {
  if (!node) node = std::make_unique<ShapeNode>();
  return *node;
}

void merge_values(Tally& into, Tally& from) {
  if (from.count == 0) return;
  const auto rank = [](const Example& example) { return std::pair(!example.is_telling, example.order); };
  if (into.count == 0 || rank(from.example) < rank(into.example)) into.example = std::move(from.example);
  into.order = into.count == 0 ? from.order : std::min(into.order, from.order);
  into.count += from.count;
}

void merge_parents(Tally& into, const Tally& from) {
  const bool share_one = from.last_parent != 0 && from.last_parent == into.last_parent;
  into.parents += from.parents - (share_one ? 1 : 0);
  into.last_parent = std::max(into.last_parent, from.last_parent);
}

void merge_groups(ShapeGroup& into, ShapeGroup& from, std::size_t most_names);

void merge_children(ShapeNode& into, ShapeNode& from, std::size_t most_names) {
  merge_groups(into.members, from.members, most_names);
  merge_groups(into.items, from.items, most_names);
  if (from.below) merge_shapes(existing_or_new(into.below), *from.below, most_names);
}

// `any` has counted the parents all along.
void merge_into_any(ShapeNode& any, ShapeNode& named, std::size_t most_names) {
  for (Tally& tally : named.tallies) merge_values(any.tally_of(tally.kind), tally);
  merge_children(any, named, most_names);
}

void merge_groups(ShapeGroup& into, ShapeGroup& from, std::size_t most_names) {
  if (from.is_map) into.make_map(most_names);
  if (from.any) merge_shapes(into.any_node(), *from.any, most_names);
  for (std::size_t at = 0; at < from.named.size(); ++at) {
    ShapeNode& named = *from.named[at];
    ShapeNode& own = into.node_for(from.symbols[at], named.prefix, named.name, most_names);
    into.is_map ? merge_into_any(own, named, most_names) : merge_shapes(own, named, most_names);
  }
}

void put_optional(std::string& out, const std::unique_ptr<ShapeNode>& node, std::uint64_t open_parent) {
  engine::put_number(out, node ? 1 : 0);
  if (node) put_shape(out, *node, open_parent);
}

}  // namespace

std::size_t ShapeGroup::find(engine::Symbol symbol, std::string_view prefix, std::string_view name,
                             std::size_t from) const {
  const auto fits = [&](std::size_t at) {
    return symbols[at] == symbol && named[at]->name == name && named[at]->prefix == prefix;
  };
  for (std::size_t at = from; at < symbols.size(); ++at) {
    if (fits(at)) return at;
  }
  for (std::size_t at = from; at-- > 0;) {
    if (fits(at)) return at;
  }
  return symbols.size();
}

ShapeNode& ShapeGroup::node_for(engine::Symbol symbol, std::string_view prefix, std::string_view name,
                                std::size_t most_names) {
  if (is_map) return any_node();
  const std::size_t at = find(symbol, prefix, name, expected);
  if (at == named.size()) {
    if (at >= most_names) {
      make_map(most_names);
      return any_node();
    }
    symbols.push_back(symbol);
    named.push_back(std::make_unique<ShapeNode>());
    named.back()->prefix = prefix;
    named.back()->name = name;
  }
  expected = at + 1;
  return *named[at];
}

ShapeNode& ShapeGroup::any_node() { return existing_or_new(any); }

void ShapeGroup::make_map(std::size_t most_names) {
  is_map = true;
  for (const auto& node : named) merge_into_any(any_node(), *node, most_names);
  named.clear();
  symbols.clear();
  expected = 0;
}

Tally& ShapeNode::tally_of(engine::Kind kind) {
  const auto found = std::ranges::find(tallies, kind, &Tally::kind);
  return found != tallies.end() ? *found : tallies.emplace_back(Tally{kind});
}

std::uint64_t ShapeNode::count_of(engine::Kind kind) const {
  const auto found = std::ranges::find(tallies, kind, &Tally::kind);
  return found != tallies.end() ? found->count : 0;
}

std::uint64_t ShapeNode::count() const {
  std::uint64_t all = 0;
  for (const Tally& tally : tallies) all += tally.count;
  return all;
}

void merge_shapes(ShapeNode& into, ShapeNode& from, std::size_t most_names) {
  for (Tally& tally : from.tallies) {
    Tally& own = into.tally_of(tally.kind);
    merge_values(own, tally);
    merge_parents(own, tally);
  }
  merge_children(into, from, most_names);
}

std::size_t limit_names(ShapeNode& node, std::size_t most_names) {
  std::size_t nodes = 1;
  for (ShapeGroup* group : {&node.members, &node.items}) {
    if (group->named.size() > most_names) group->make_map(most_names);
    for (const auto& named : group->named) nodes += limit_names(*named, most_names);
    if (group->any) nodes += limit_names(*group->any, most_names);
  }
  return nodes;
}

std::unique_ptr<ShapeNode> paths_to_maps(const ShapeNode& node) {
  ShapeNode copy;
  for (const auto group : {&ShapeNode::members, &ShapeNode::items}) {
    const ShapeGroup& own = node.*group;
    (copy.*group).is_map = own.is_map;
    if (own.any) (copy.*group).any = paths_to_maps(*own.any);
    for (std::size_t at = 0; at < own.named.size(); ++at) {
      auto inner = paths_to_maps(*own.named[at]);
      if (!inner) continue;
      (copy.*group).named.push_back(std::move(inner));
      (copy.*group).symbols.push_back(own.symbols[at]);
    }
  }
  const auto leads_to_map = [](const ShapeGroup& group) { return group.is_map || group.any || !group.named.empty(); };
  if (!leads_to_map(copy.members) && !leads_to_map(copy.items)) return nullptr;
  copy.prefix = node.prefix;
  copy.name = node.name;
  return std::make_unique<ShapeNode>(std::move(copy));
}

void put_shape(std::string& out, const ShapeNode& node, std::uint64_t open_parent) {
  engine::put_text(out, node.prefix);
  engine::put_text(out, node.name);
  engine::put_number(out, node.tallies.size());
  for (const Tally& tally : node.tallies) {
    for (const std::uint64_t number : {static_cast<std::uint64_t>(tally.kind), tally.count, tally.parents,
                                       std::uint64_t{tally.last_parent == open_parent}, tally.order,
                                       std::uint64_t{tally.example.is_telling}, tally.example.order})
      engine::put_number(out, number);
    engine::put_text(out, tally.example.text);
    engine::put_text(out, tally.example.json);
  }
  for (const ShapeGroup* group : {&node.members, &node.items}) {
    engine::put_number(out, group->is_map ? 1 : 0);
    engine::put_number(out, group->named.size());
    for (std::size_t at = 0; at < group->named.size(); ++at) {
      engine::put_number(out, group->symbols[at]);
      put_shape(out, *group->named[at], open_parent);
    }
    put_optional(out, group->any, open_parent);
  }
  put_optional(out, node.below, open_parent);
}

void take_shape(engine::ByteReader& in, ShapeNode& node, std::uint64_t open_parent, std::uint64_t first_order) {
  assert(node.tallies.empty());
  const auto take_into = [&](std::unique_ptr<ShapeNode>& inner) {
    take_shape(in, existing_or_new(inner), open_parent, first_order);
  };
  node.prefix = in.text();
  node.name = in.text();
  node.tallies.resize(in.count());
  for (Tally& tally : node.tallies) {
    tally = {static_cast<engine::Kind>(in.number()),
             in.number(),
             in.number(),
             in.number() * open_parent,
             first_order + in.number(),
             {in.number() != 0, first_order + in.number(), std::string(in.text()), std::string(in.text())}};
  }
  for (ShapeGroup* group : {&node.members, &node.items}) {
    group->is_map = in.number() != 0;
    group->named.resize(in.count());
    for (auto& named : group->named) {
      group->symbols.push_back(static_cast<engine::Symbol>(in.number()));
      take_into(named);
    }
    if (in.number() != 0) take_into(group->any);
  }
  if (in.number() != 0) take_into(node.below);
}

}  // namespace barq::query
