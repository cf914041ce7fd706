// A rule is what the parsers make of one query: a pattern, its options, and its template or edits.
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

// In a pattern, these words test for a type.
constexpr std::pair<std::string_view, engine::Kind> kTypeNames[] = {
    {"string", engine::Kind::string}, {"number", engine::Kind::number}, {"boolean", engine::Kind::boolean}};

// Arguments are the values that --arg and --argjson give by name. Each is a tree that owns its text.
using Arguments = std::map<std::string, engine::Tree, std::less<>>;

struct RuleOptions {
  std::optional<engine::Cost> max_distance = {};
  engine::Costs costs = {};
  bool partial = false;
  bool root_only = false;
  engine::Declarations namespaces = {};
  // The pattern is tried only on what this path selects. A path without segments is stored as `root_only` instead.
  std::shared_ptr<const Path> at = {};
  std::shared_ptr<const Arguments> arguments = {};

  // Gives null if no argument has that name.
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
  bool is_path = false;      // The query is a path, so a value is a match as often as it is selected.
  bool is_document = false;  // The pattern was copied from a document, as --like does.
  // If the rule has a template, the lines that it writes are reported in place of the matches.
  std::shared_ptr<const Template> output = {};

  std::vector<Operation> operations = {};
  engine::VariableSet place_variables = 0;   // The operations have added these variables to the pattern.
  engine::VariableSet unread_variables = 0;  // Nothing needs these variables' values once the rule has matched.
};

// These functions throw SyntaxError. A query is a pattern or a path, and takes all the rest of the text.
Rule parse_rule(std::string_view query, const RuleOptions& options);
Rule parse_rule(Scanner& in, const RuleOptions& options);
// Parses the text of a rule file.
std::vector<Rule> parse_rules(std::string_view text, const RuleOptions& defaults);
// Makes the rule whose pattern is this document.
Rule rule_like(const engine::Tree& document, const RuleOptions& options);

// These functions parse the values of -k and --cost, and throw std::invalid_argument.
engine::Cost parse_distance(std::string_view text);
engine::Costs parse_costs(std::string_view text);

}  // namespace barq::query
