#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/distance/costs.hpp"
#include "engine/match/pattern.hpp"
#include "engine/tree/declarations.hpp"
#include "engine/tree/tree.hpp"
#include "query/syntax/operations.hpp"
#include "query/syntax/path.hpp"
#include "query/syntax/syntax_error.hpp"

namespace barq::query {

constexpr std::size_t kMaxPatternDepth = 1000;
constexpr std::size_t kMaxVariableUses = 500;
constexpr std::size_t kMaxOptionalParts = 500;

// The words that test for a type.
constexpr std::pair<std::string_view, engine::Kind> kTypeNames[] = {
    {"string", engine::Kind::string}, {"number", engine::Kind::number}, {"boolean", engine::Kind::boolean}};

// Values that are given by name, each as a tree that owns its text.
using Arguments = std::map<std::string, engine::Tree, std::less<>>;

struct RuleOptions {
  std::optional<engine::Cost> max_distance = {};
  engine::Costs costs = {};
  bool partial = false;
  bool root_only = false;
  engine::Declarations namespaces = {};
  std::shared_ptr<const Path> at = {};  // The pattern is tried only on what it selects. It has segments.
  std::shared_ptr<const Arguments> arguments = {};

  // Null if there is none of that name.
  const engine::Tree* argument(std::string_view name) const {
    if (!arguments) return nullptr;
    const auto found = arguments->find(name);
    return found == arguments->end() ? nullptr : &found->second;
  }

  void try_only_at(Path path) {
    root_only = path.segments.empty();
    at = root_only ? nullptr : std::make_shared<const Path>(std::move(path));
  }
};

class Scanner;
struct Template;

// One pattern with its options. A path by itself is the pattern `_` at that path.
struct Rule {
  std::string name;
  RuleOptions options;
  engine::Pattern pattern;
  std::vector<std::string> variables;
  bool is_path = false;                         // So a value is a match as often as it is selected.
  bool is_document = false;                     // It was not written, but copied from one.
  std::shared_ptr<const Template> output = {};  // If it is set, its lines are reported in place of the matches.

  std::vector<Operation> operations = {};
  engine::VariableSet place_variables = 0;   // Those that the operations have added.
  engine::VariableSet unread_variables = 0;  // Nothing needs their values once the rule has matched.
};

// Each of these throws SyntaxError.
Rule parse_rule(std::string_view query, const RuleOptions& options);
Rule parse_rule(Scanner& in, const RuleOptions& options);
std::vector<Rule> parse_rules(std::string_view text, const RuleOptions& defaults);
Rule rule_like(const engine::Tree& document, const RuleOptions& options);

// These throw std::invalid_argument.
engine::Cost parse_distance(std::string_view text);
engine::Costs parse_costs(std::string_view text);

}  // namespace barq::query
