#include "query/syntax/rule.hpp"

#include <algorithm>
#include <charconv>

#include "engine/text/ascii.hpp"
#include "query/syntax/path_parser.hpp"
#include "query/syntax/pattern_parser.hpp"

namespace barq::query {
namespace {

namespace form = engine::form;
using engine::Op;
using engine::Pattern;

void check_branches(const Pattern& pattern, engine::VariableSet named) {
  if (negates(pattern)) return;
  const auto differs = [&](const Pattern& branch) {
    return ((branch.facts.may_bind ^ pattern.facts.may_bind) & named) != 0;
  };
  if (pattern.op() == Op::either && std::ranges::any_of(pattern.as<form::Either>().branches, differs)) {
    throw SyntaxError(pattern.offset, "the branches of | bind different variables",
                      "use the same variables in each branch");
  }
  for_each_part(pattern, [&](const Pattern& part, engine::Role /*role*/) { check_branches(part, named); });
}

// `sure` are the variables that have a value wherever the pattern is tried, and `bindable` those that any part binds.
void check_variables(const Pattern& pattern, engine::VariableSet sure, engine::VariableSet bindable, bool is_negated) {
  is_negated = is_negated || negates(pattern);
  if (!is_negated) sure |= pattern.facts.binds;
  const bool is_comparison = pattern.op() == Op::variable_comparison;
  if ((is_comparison || pattern.op() == Op::variable) && (pattern.facts.mentions & sure) == 0) {
    const std::string name =
        "$" + (is_comparison ? pattern.as<form::VariableComparison>().variable : pattern.as<form::Variable>()).name;
    if ((pattern.facts.mentions & bindable) != 0)
      throw SyntaxError(pattern.offset, name + " may be absent here",
                        "test it inside the optional part that binds it, or make that part required");
    if (is_comparison)
      throw SyntaxError(pattern.offset, name + " is compared with, but nothing binds it",
                        "write it by itself somewhere too, or give it with --arg or --argjson");
    throw SyntaxError(pattern.offset, name + " occurs only under !", "bind it outside the negation too, or write _");
  }
  for_each_part(pattern,
                [&](const Pattern& part, engine::Role /*role*/) { check_variables(part, sure, bindable, is_negated); });
}

// Saturates, so that a huge number is huge and not wrapped.
std::optional<engine::Cost> parse_whole_number(std::string_view text) {
  if (text.empty() || !std::ranges::all_of(text, text::is_digit)) return std::nullopt;
  engine::Cost value = engine::kUnbounded;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return std::min(value, engine::kUnbounded);
}

Rule path_rule(Scanner& in, const RuleOptions& options) {
  Rule rule{.name = {},
            .options = {.max_distance = 0, .namespaces = options.namespaces, .arguments = options.arguments},
            .pattern = {},
            .variables = {},
            .is_path = true};
  const std::size_t start = in.offset();
  rule.options.try_only_at(PathParser(in).parse_up_to_edit());
  if (options.at) throw SyntaxError(start, "--at is for a pattern, and this is a path", "join the two into one path");
  if (in.take("=>")) replace_each_match(rule, in);
  return rule;
}

// A query that does not parse may have been written in jq or XPath.
void add_hint_at_other_languages(std::string_view text, SyntaxError& error) {
  const auto is_in_word = [](char c) { return text::is_letter(c) || text::is_digit(c) || text::is_one_of(c, "_-"); };
  const std::string_view word(text.begin(), std::ranges::find_if_not(text, is_in_word));
  const std::string_view rest = text.substr(word.size());
  if (text.starts_with('/') && !error.is_in_regex) {
    error.hint += std::string(error.hint.empty() ? "" : "; ") + "if this is XPath, write -x before it";
  } else if (word == "del" && rest.starts_with('(')) {
    error.hint = "to remove something, write --delete .a";
  } else if (error.offset == 0 && !word.empty() && (rest.starts_with('(') || rest.starts_with('/'))) {
    error.hint = "if this is XPath, write -x before it; jq's select(.n > 1) is the pattern {n: >1, ...}";
  } else if (text == "keys" || text == "length") {
    error.hint =
        "the keys are what {$k: _, ...} binds, and barq shape lists them all; --total counts the matches of .[]";
  } else if (error.offset == 0 && !word.empty() && text::is_letter(word[0]) &&
             text.find(' ') == std::string_view::npos) {
    error.hint += "; a path starts with a dot: ." + std::string(text);
  }
}

}  // namespace

Rule parse_rule(std::string_view query, const RuleOptions& options) {
  Scanner in(query);
  return parse_rule(in, options);
}

Rule parse_rule(Scanner& in, const RuleOptions& options) {
  const std::string_view query = in.rest();
  if (starts_as_path(query)) return path_rule(in, options);
  Rule rule{{}, options, {}, {}};
  try {
    PatternParser(in, rule).parse();
  } catch (SyntaxError& error) {
    // The hints speak of the command line, and so are not given in a rule file.
    if (!in.has_comments()) add_hint_at_other_languages(query, error);
    throw;
  }
  finish_operations(rule);
  check_branches(rule.pattern, ~rule.place_variables);
  check_variables(rule.pattern, 0, rule.pattern.facts.may_bind, false);
  return rule;
}

Rule rule_like(const engine::Tree& document, const RuleOptions& options) {
  Rule rule{{}, options, {}, {}};
  rule.is_document = true;
  copy_as_pattern(document, 0, options.partial, rule.pattern);
  return rule;
}

engine::Cost parse_distance(std::string_view text) {
  if (const auto distance = parse_whole_number(text)) return *distance;
  throw std::invalid_argument("the distance must be a whole number from 0 up, not '" + std::string(text) + "'");
}

engine::Costs parse_costs(std::string_view text) {
  engine::Costs costs;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view part = text.substr(start, text.find(',', start) - start);
    start += part.size() + 1;
    const std::string_view name = text::trimmed(part.substr(0, part.find('=')));
    engine::Cost* cost = name == "insert"    ? &costs.insert
                         : name == "delete"  ? &costs.remove
                         : name == "relabel" ? &costs.relabel
                                             : nullptr;
    const engine::Cost value = parse_whole_number(text::trimmed(part.substr(part.find('=') + 1))).value_or(0);
    if (cost == nullptr || value < 1 || value > engine::kMaxEditCost) {
      throw std::invalid_argument("bad cost '" + std::string(part) +
                                  "': write insert=I,delete=D,relabel=R with whole numbers from 1 to 1000000");
    }
    *cost = value;
  }
  return costs;
}

}  // namespace barq::query
