#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/edit/costs.hpp"
#include "engine/pattern.hpp"
#include "engine/tree.hpp"

namespace barq::query {

constexpr std::size_t kMaxPatternDepth = 1000;
constexpr std::size_t kMaxVariableUses = 500;

// The words that test for a type.
constexpr std::pair<std::string_view, engine::Kind> kTypeNames[] = {
    {"string", engine::Kind::string}, {"number", engine::Kind::number}, {"boolean", engine::Kind::boolean}};

struct RuleOptions {
  std::optional<engine::Cost> max_distance = {};
  engine::Costs costs = {};
  bool partial = false;
  bool root_only = false;
  std::map<std::string, std::string> namespaces = {};
};

// One pattern with its options.
struct Rule {
  std::string name;
  RuleOptions options;
  engine::Pattern pattern;
  std::vector<std::string> variables;
};

struct SyntaxError : std::runtime_error {
  SyntaxError(std::size_t at, const std::string& cause, std::string advice = {})
      : std::runtime_error(cause), offset(at), hint(std::move(advice)) {}

  std::size_t offset;
  std::string hint;
  std::string rule;
};

// Each of these throws SyntaxError.
Rule parse_rule(std::string_view pattern, const RuleOptions& options, bool has_comments = false);
std::vector<Rule> parse_rules(std::string_view text, const RuleOptions& defaults);
Rule rule_like(const engine::Tree& document, const RuleOptions& options);

// These throw std::invalid_argument.
engine::Cost parse_distance(std::string_view text);
engine::Costs parse_costs(std::string_view text);

}  // namespace barq::query
