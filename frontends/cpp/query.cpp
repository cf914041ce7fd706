#include <algorithm>

#include "engine/text/ascii.hpp"
#include "frontends/cpp/session.hpp"
#include "query/plan/describe.hpp"
#include "query/results/unit_visitor.hpp"
#include "query/syntax/path_parser.hpp"
#include "query/syntax/template_parser.hpp"

namespace barq {
namespace {

// The query layer reports bad options as std::invalid_argument.
template <class Task>
auto checking_options(const Task& task) {
  try {
    return task();
  } catch (const std::invalid_argument& error) {
    throw OptionError(error.what());
  }
}

template <class Parse>
auto parsing(std::string_view text, const std::string& file, const std::string& rule, const Parse& parse,
             std::string_view language = "pattern") {
  try {
    return parse();
  } catch (const query::SyntaxError& error) {
    const std::string_view before = text.substr(0, error.offset);
    const std::size_t start = before.rfind('\n') + 1;
    const Position position{file, static_cast<std::uint64_t>(std::ranges::count(before, '\n')) + 1,
                            before.size() - start + 1};
    const std::string line(text.substr(start, text.find('\n', start) - start));
    throw PatternError(error.what(), position, line, error.hint, rule.empty() ? error.rule : rule, language);
  }
}

engine::Tree read_argument(const std::string& name, const std::string& json) {
  const auto is_in_name = [](char c) { return text::is_letter(c) || text::is_digit(c) || c == '_'; };
  if (name.empty() || text::is_digit(name[0]) || !std::ranges::all_of(name, is_in_name))
    throw OptionError("an argument's name is a word of letters, digits and _, as after a $, and not '" + name + "'");
  try {
    return engine::read_lone_value(engine::json_format(), json, {.strict = true, .dtd = {}});
  } catch (const engine::Fault& fault) {
    throw OptionError("the argument " + name + " is no JSON value: " + fault.cause);
  }
}

query::RuleOptions rule_options(const QueryOptions& options) {
  const auto cost = [](std::uint64_t value) {
    if (value < 1 || value > engine::kMaxEditCost) throw OptionError("a cost must be from 1 to 1000000");
    return static_cast<engine::Cost>(value);
  };
  query::RuleOptions converted{{},
                               {cost(options.costs.insert), cost(options.costs.remove), cost(options.costs.relabel)},
                               options.partial,
                               options.root_only,
                               {options.namespaces.begin(), options.namespaces.end()}};
  if (options.max_distance) {
    converted.max_distance =
        static_cast<engine::Cost>(std::min<std::uint64_t>(*options.max_distance, engine::kUnbounded));
  }
  if (!options.arguments.empty()) {
    query::Arguments arguments;
    for (const auto& [name, json] : options.arguments) arguments.emplace(name, read_argument(name, json));
    converted.arguments = std::make_shared<const query::Arguments>(std::move(arguments));
  }
  if (!options.at.empty()) {
    if (options.root_only) throw OptionError("--root is --at with the path . and so does not go with another");
    query::Scanner in(options.at);
    converted.try_only_at(parsing(
        options.at, {}, {}, [&] { return query::PathParser(in).parse_all(); }, "path"));
  }
  return converted;
}

// Once any rule has a template, all need one. Those that the options give share their groups, as the number 0.
void add_templates(std::vector<query::Rule>& rules, const QueryOptions& options) {
  const bool has_own = std::ranges::any_of(rules, [](const query::Rule& rule) { return rule.output != nullptr; });
  if (options.print && (has_own || !options.emit.empty())) throw OptionError("--print does not go with --emit");
  if (!has_own && !options.print && options.emit.empty()) return;
  std::set<std::string> variables;
  for (const query::Rule& rule : rules) variables.insert(rule.variables.begin(), rule.variables.end());
  const std::string text = options.print.value_or(options.emit.empty() ? "." : options.emit);
  for (query::Rule& rule : rules) {
    if (rule.output) continue;
    query::Scanner in(text);
    query::TemplateParser parser(in, rule, &variables);
    rule.output = parsing(
        text, {}, {}, [&] { return options.print ? parser.parse_line() : parser.parse_document(); }, "template");
  }
}

// Once any rule has an edit, all need one.
void add_edits(std::vector<query::Rule>& rules, const QueryOptions& options) {
  const auto has_own = [](const query::Rule& rule) { return !rule.operations.empty(); };
  const bool edits_matches = options.remove || !options.replace.empty();
  if (!edits_matches && std::ranges::none_of(rules, has_own)) return;
  if (options.remove && !options.replace.empty()) throw OptionError("--delete does not go with --replace");
  if (edits_matches && std::ranges::all_of(rules, has_own))
    throw OptionError("the query has edits of its own, and so takes neither --delete nor --replace");
  if (!options.xpath.empty() && std::ranges::any_of(rules, has_own))
    throw OptionError("what XPath selects is edited by --delete or --replace, and not by the pattern");
  for (query::Rule& rule : rules) {
    if (rule.output) throw OptionError("an edit writes the input, and so goes with neither --emit nor --print");
    if (options.top > 0 || rule.options.max_distance > 0)
      throw OptionError("an edit needs an exact match, and so goes with neither -k nor --top");
    if (has_own(rule)) continue;
    if (!edits_matches) throw OptionError("rule " + rule.name + " has no edit, though others have");
    query::Scanner in(options.replace);
    parsing(
        options.replace, {}, {}, [&] { options.remove ? remove_each_match(rule) : replace_each_match(rule, in); },
        "template");
  }
}

bool is_closed_container(const engine::Pattern& pattern) {
  if (pattern.op() != engine::Op::container) return false;
  const engine::form::Container& container = pattern.container();
  const bool has_items = container.kind != engine::Kind::object;
  const bool has_members = container.kind != engine::Kind::array;
  return (has_members && !container.is_open) || (has_items && !pattern.facts.has_gaps);
}

}  // namespace

std::string_view version() noexcept { return BARQ_VERSION; }

Costs Costs::parse(std::string_view text) {
  const engine::Costs costs = checking_options([&] { return query::parse_costs(text); });
  return {static_cast<std::uint64_t>(costs.insert), static_cast<std::uint64_t>(costs.remove),
          static_cast<std::uint64_t>(costs.relabel)};
}

Query Internals::make_query(std::vector<query::Rule> rules, const QueryOptions& options) {
  add_templates(rules, options);
  add_edits(rules, options);
  std::shared_ptr<const query::XPath> xpath;
  if (!options.xpath.empty()) {
    if (std::ranges::any_of(rules, [](const query::Rule& rule) { return rule.options.at != nullptr; }))
      throw OptionError("a path selects only in JSON, and XPath only in XML, so they do not go together");
    if (options.top > 0) throw OptionError("--top ranks by distance, and so does not go with XPath");
    xpath = parsing(
        options.xpath, {}, {}, [&] { return std::make_shared<const query::XPath>(options.xpath); }, "XPath");
  }
  return Query(
      checking_options([&] { return std::make_shared<const Query::Compiled>(std::move(rules), options, xpath); }));
}

Query Query::compile(std::string_view pattern, const QueryOptions& options) {
  const bool is_path = query::starts_as_path(pattern);
  if (is_path && (options.max_distance > 0U || options.engine != query::kAutomaticEngine))
    throw OptionError("-k and --engine are for a pattern, and this is a path; --at PATH tries a pattern there");
  const auto parse = [&] { return query::parse_rule(pattern, rule_options(options)); };
  std::vector<query::Rule> rules;
  rules.push_back(parsing(pattern, {}, {}, parse, is_path ? "path" : "pattern"));
  return Internals::make_query(std::move(rules), options);
}

Query Query::compile_each(const std::vector<std::string>& patterns, const QueryOptions& options,
                          const std::vector<std::string>& names) {
  if (patterns.empty()) throw OptionError("there are no patterns");
  std::vector<query::Rule> rules;
  for (const std::string& pattern : patterns) {
    const std::string name = rules.size() < names.size() ? names[rules.size()] : std::to_string(rules.size() + 1);
    rules.push_back(parsing(pattern, {}, name, [&] { return query::parse_rule(pattern, rule_options(options)); }));
    rules.back().name = name;
  }
  return Internals::make_query(std::move(rules), options);
}

Query Query::compile_rules(std::string_view rules, const QueryOptions& options, const std::string& file) {
  const std::string name = file.empty() ? "rules" : file;
  return Internals::make_query(
      parsing(rules, name, {}, [&] { return query::parse_rules(rules, rule_options(options)); }), options);
}

Query Query::like(const std::string& path, const QueryOptions& options, const ReadOptions& read) {
  const query::RuleOptions converted = rule_options(options);
  engine::Tree document;
  std::size_t documents = 0;
  const query::Setup setup{{.read = read, .threads = 1}, {.whole_value = engine::kMaxHeldText}};
  query::UnitVisitor visitor([&](const engine::DocumentFormat& /*format*/, const engine::Tree& tree) {
    ++documents;
    if (documents > 1) return;
    document.clear(tree.scalars());
    document.append_copy(tree, 0, tree.length());
  });
  Handler throwing;
  front::Session(visitor, setup, {path}, throwing).run();
  if (documents != 1)
    throw InputError("one document is needed to compare with, and this has " + std::to_string(documents), {path});
  std::vector<query::Rule> rules;
  try {
    rules.push_back(query::rule_like(document, converted));
  } catch (const query::SyntaxError& error) {
    throw PatternError(error.what(), {path}, {}, {}, {});
  }
  return Internals::make_query(std::move(rules), options);
}

std::vector<std::string> Query::variables() const {
  std::vector<std::string> names;
  for (const query::Route& route : compiled_->program.plan.routes()) {
    for (std::size_t number = 0; number < route.rule->variables.size(); ++number) {
      const std::string& name = route.rule->variables[number];
      if ((route.rule->place_variables & engine::only(number)) == 0 && std::ranges::find(names, name) == names.end())
        names.push_back(name);
    }
  }
  return names;
}

bool Query::has_aggregates() const {
  return has_template() && std::ranges::any_of(compiled_->program.plan.routes(), [](const auto& route) {
           return !route.rule->output->aggregates.empty();
         });
}

std::vector<std::string> Query::columns() const {
  std::vector<std::string> names;
  const auto add = [&](const std::string& name) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
  };
  for (const query::Route& route : compiled_->program.plan.routes()) {
    const query::Template* const output = route.rule->output.get();
    if (output != nullptr && !route.rule->name.empty()) add("rule");
    for (std::size_t at = 0; output != nullptr && output->has_fixed_keys && at < output->root.parts.size(); at += 2)
      add(output->root.parts[at].text);
  }
  return names;
}

bool Query::is_closed() const {
  return std::ranges::any_of(compiled_->program.plan.routes(),
                             [](const auto& route) { return any_part(route.rule->pattern, is_closed_container); });
}

bool Query::has_path() const {
  return compiled_->program.xpath ||
         std::ranges::any_of(compiled_->program.plan.routes(), [](const auto& route) { return route.rule->is_path; });
}

bool Query::has_edits() const { return compiled_->program.plan.has_edits(); }

bool Query::has_template() const { return compiled_->program.plan.has_templates(); }

bool Query::is_approximate() const {
  return std::ranges::any_of(compiled_->program.plan.routes(), [](const auto& route) { return route.bound > 0; });
}

std::string Query::explain() const {
  const query::Program& program = compiled_->program;
  if (!program.xpath) return query::explain(program.plan);
  const std::string xpath = "xpath:       " + program.xpath->expression() + "\nholds:       ";
  if (program.plan.keeps_path_order()) return xpath + "each record; with -e PATTERN, only each match\n";
  return query::explain(program.plan) + xpath + "each match\n";
}

std::vector<std::string> Query::engines() {
  std::vector<std::string> names{std::string(query::kAutomaticEngine)};
  for (const query::Engine* engine : query::all_engines()) names.emplace_back(engine->name);
  return names;
}

}  // namespace barq
