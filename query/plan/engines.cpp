#include "query/plan/engines.hpp"

#include "engine/distance/automaton.hpp"
#include "query/plan/paper_engines.hpp"
#include "query/plan/plan.hpp"

namespace barq::query {

std::string_view unless_exact(const Route& route) {
  return route.bound > 0 ? "it matches exactly, and -k or --top asks for distances" : "";
}

std::string_view unless_partly_rigid(const Route& route) {
  if (const std::string_view obstacle = unless_exact(route); !obstacle.empty() || route.part) return obstacle;
  return "it needs a rigid part: labels, _ and variables in a fixed order, outside any |, ! or **";
}

std::string_view unless_in_fixed_order(const Route& route) {
  return engine::distance_automaton_obstacle(route.rule->pattern);
}

std::string_view takes_any(const Route& /*route*/) { return {}; }

const Engine kTopDown{"top-down", unless_exact, make_scanning_finder};
const Engine kForward{"forward", unless_partly_rigid, make_forward_finder};
const Engine kTreeAutomaton{"tree-automaton", takes_any, nullptr};
const Engine kDistanceAutomaton{"edit-automaton", unless_in_fixed_order, make_scanning_finder,
                                Verifier::edit_automaton};
const Engine kEditAssignment{"edit-assignment", takes_any, make_scanning_finder, Verifier::edit_assignment};

std::vector<const Engine*> all_engines() {
  std::vector<const Engine*> engines{&kTopDown, &kForward, &kTreeAutomaton, &kDistanceAutomaton, &kEditAssignment};
  for (const Engine& engine : paper_engines()) engines.push_back(&engine);
  return engines;
}

const Engine& engine_named(std::string_view name) {
  std::string names(kAutomaticEngine);
  for (const Engine* engine : all_engines()) {
    if (engine->name == name) return *engine;
    names.append(", ").append(engine->name);
  }
  throw std::invalid_argument("unknown engine '" + std::string(name) + "'; there are " + names);
}

}  // namespace barq::query
