// An engine is a finder of candidates and a way to verify them, under a name that --engine takes. The planner chooses
// among the five here. Those in paper_engines.hpp run only when they are asked for.
#pragma once

#include <optional>
#include <string_view>

#include "engine/papers/tree_index.hpp"
#include "query/plan/finder.hpp"

namespace barq::query {

// The name that leaves the choice to the planner.
constexpr std::string_view kAutomaticEngine = "auto";

enum class Verifier : std::uint8_t {
  exact,
  edit_automaton,   // This automaton learns its states as the input asks for them.
  edit_rows,        // This is the same automaton, with every row computed afresh.
  edit_assignment,  // This is Selkow's recursion.
};

struct Engine {
  std::string_view name;
  // Tells why the engine declines the route's rule, or gives an empty text.
  std::string_view (*obstacle)(const Route& route);
  std::unique_ptr<Finder> (*make_finder)(const Route& route);
  Verifier verifier = Verifier::exact;
  // An engine that works on an index of the tree names its kind, so that an index file can keep one for each segment.
  std::optional<engine::IndexKind> tree_index = {};
};

extern const Engine kTopDown;
extern const Engine kForward;
extern const Engine kDistanceAutomaton;
extern const Engine kEditAssignment;
// This engine serves all the rules of a plan with one finder, so it makes none for a route.
extern const Engine kTreeAutomaton;

// Obstacles that several engines share.
std::string_view takes_any(const Route& route);
std::string_view unless_exact(const Route& route);
std::string_view unless_partly_rigid(const Route& route);
std::string_view unless_in_fixed_order(const Route& route);

// Lists the engines that the planner chooses from, and then those of the papers.
std::vector<const Engine*> all_engines();

// Throws std::invalid_argument for an unknown name.
const Engine& engine_named(std::string_view name);

}  // namespace barq::query
