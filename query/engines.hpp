// The names that --engine takes.
#pragma once

#include <string_view>

#include "engine/exact/backward.hpp"
#include "engine/index/tree_index.hpp"

namespace barq::query {

enum class Method : std::uint8_t {
  automatic,
  top_down,
  forward,
  backward,
  ranked_backward,
  level_order,
  tree_automaton,
  index,
  edit_automaton,
  edit_dp,
  edit_assignment,
};

struct Engine {
  std::string_view name;
  Method method;
  engine::Notation notation = engine::Notation::prefix_bar;
  engine::Anchor anchor = engine::Anchor::last;
  engine::IndexKind index = engine::IndexKind::suffix_array;

  bool measures_distance() const { return method >= Method::edit_automaton; }
  bool needs_rigid_part() const {
    return method == Method::forward || method == Method::backward || method == Method::ranked_backward ||
           method == Method::index;
  }
};

inline constexpr Engine kEngines[] = {
    {"auto", Method::automatic},
    {"top-down", Method::top_down},
    {"forward", Method::forward},
    {"backward", Method::backward},
    {"backward-prefix-ranked-bar", Method::ranked_backward, engine::Notation::prefix_ranked_bar, engine::Anchor::last},
    {"backward-prefix-ranked-bar-reversed", Method::ranked_backward, engine::Notation::prefix_ranked_bar,
     engine::Anchor::first},
    {"backward-postfix-ranked-bar", Method::ranked_backward, engine::Notation::postfix_ranked_bar,
     engine::Anchor::first},
    {"backward-postfix-ranked-bar-reversed", Method::ranked_backward, engine::Notation::postfix_ranked_bar,
     engine::Anchor::last},
    {"backward-prefix-ranked", Method::ranked_backward, engine::Notation::prefix_ranked, engine::Anchor::first},
    {"backward-postfix-ranked", Method::ranked_backward, engine::Notation::postfix_ranked, engine::Anchor::last},
    {"level-order", Method::level_order},
    {"tree-automaton", Method::tree_automaton},
    {.name = "suffix-array", .method = Method::index, .index = engine::IndexKind::suffix_array},
    {.name = "suffix-automaton", .method = Method::index, .index = engine::IndexKind::suffix_automaton},
    {.name = "position-heap", .method = Method::index, .index = engine::IndexKind::position_heap},
    {.name = "pushdown", .method = Method::index, .index = engine::IndexKind::pushdown},
    {"edit-automaton", Method::edit_automaton},
    {"edit-dp", Method::edit_dp},
    {"edit-assignment", Method::edit_assignment},
};

// Throws std::invalid_argument for an unknown name.
const Engine& engine_named(std::string_view name);

}  // namespace barq::query
