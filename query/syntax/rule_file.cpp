// Rule files: `name = query` or `name [options] = query`, where an indented line continues the one before.
#include <algorithm>
#include <unordered_set>

#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"
#include "query/syntax/path_parser.hpp"
#include "query/syntax/rule.hpp"
#include "query/syntax/template_parser.hpp"

namespace barq::query {
namespace {

constexpr const char* kRuleForm = "a rule is: name = pattern, or: name [-k 2 -p --root] = pattern";

// Makes the offset of an error in a part of the entry count from the entry's start.
template <class Parse>
auto parsing_part(std::string_view entry, std::string_view part, const Parse& parse) {
  try {
    return parse();
  } catch (SyntaxError& error) {
    error.offset += static_cast<std::size_t>(part.data() - entry.data());
    throw;
  }
}

// Reads the options in brackets after a rule's name.
class OptionReader {
 public:
  OptionReader(std::string_view entry, std::size_t bracket) : entry_(entry), bracket_(bracket), at_(bracket + 1) {}

  // Returns the offset after the closing bracket.
  std::size_t apply(RuleOptions& options) {
    try {
      for (skip_space(); !rest().starts_with(']'); skip_space()) apply_next(options);
    } catch (const std::invalid_argument& error) {
      throw SyntaxError(bracket_, error.what(),
                        "a rule takes -k N, -p, --root, --at, --cost, --ns, --emit, --delete and --replace");
    }
    return at_ + 1;
  }

  // These can be applied only after the pattern is parsed.
  std::optional<std::string_view> emitted;
  std::optional<std::string_view> replacement;
  bool deletes = false;

 private:
  std::string_view rest() const { return entry_.substr(at_); }
  void skip_space() { at_ = std::min(entry_.find_first_not_of(" \t\r\n", at_), entry_.size()); }

  std::string_view take_word() {
    const std::string_view word = rest().substr(0, rest().find_first_of(" \t\r\n]"));
    at_ += word.size();
    return word;
  }

  // Moves on to the value if this option comes next.
  bool take_option_with_value(std::string_view name) {
    if (!rest().starts_with(name) || rest().size() == name.size()) return false;
    const char next = rest()[name.size()];
    const bool is_long = name.size() > 2;
    if (next == ']' || (is_long && next != '=' && !text::is_space(next))) return false;
    at_ += name.size() + (is_long ? 1 : 0);
    if (next != '=') skip_space();
    return true;
  }

  void apply_next(RuleOptions& options) {
    if (rest().find(']') == std::string_view::npos)
      throw SyntaxError(bracket_, "the options have no closing ]", kRuleForm);
    if (take_option_with_value("-k") || take_option_with_value("--max-distance")) {
      options.max_distance = parse_distance(take_word());
    } else if (take_option_with_value("--cost")) {
      options.costs = parse_costs(take_word());
    } else if (take_option_with_value("--at")) {
      options.try_only_at(take_path());
    } else if (take_option_with_value("--emit")) {
      emitted = take_template();
    } else if (take_option_with_value("--replace")) {
      replacement = take_template();
    } else if (take_option_with_value("--ns")) {
      const auto sides = text::split_assignment(take_word());
      if (!sides) throw std::invalid_argument("bad rule option '--ns': it takes PREFIX=URI");
      options.namespaces[std::string(sides->first)] = sides->second;
    } else if (const std::string_view word = take_word(); word == "-p" || word == "--partial") {
      options.partial = true;
    } else if (word == "--delete") {
      deletes = true;
    } else if (word == "--root") {
      options.try_only_at({});
    } else {
      throw std::invalid_argument("bad rule option '" + std::string(word) + "'");
    }
  }

  // As in a shell. Gives nothing if no quote comes next.
  std::optional<std::string_view> take_quoted(const std::string& what) {
    if (rest().find_first_of("'\"") != 0) return std::nullopt;
    const std::string_view quoted = rest().substr(0, rest().find(rest()[0], 1));
    if (quoted.size() == rest().size()) throw SyntaxError(at_, "the " + what + " has no closing quote");
    at_ += quoted.size() + 1;
    return quoted.substr(1);
  }

  std::string_view take_template() {
    if (const auto quoted = take_quoted("template")) return *quoted;
    throw SyntaxError(at_, "expected a template in quotes", "as in --emit '{id: $i}'");
  }

  Path take_path() {
    const std::optional<std::string_view> quoted = take_quoted("path");
    PathParser parser(quoted.value_or(rest()), false);
    Path path = parsing_part(entry_, quoted.value_or(rest()),
                             [&] { return quoted ? parser.parse_all() : parser.parse_start(); });
    if (!quoted) at_ += parser.offset();
    return path;
  }

  std::string_view entry_;
  std::size_t bracket_;
  std::size_t at_;
};

// Offsets in its errors count from the start of `entry`.
Rule parse_entry(std::string_view entry, std::string_view name, RuleOptions options, std::size_t number) {
  if (name.empty()) throw SyntaxError(0, "expected the name of a rule", kRuleForm);
  const auto after_space = [&](std::size_t from) {
    return std::min(entry.find_first_not_of(" \t\r\n", from), entry.size());
  };
  std::size_t at = std::min(entry.find_first_not_of(" \t", name.size()), entry.size());
  OptionReader option_reader(entry, at);
  if (entry.substr(at).starts_with('[')) at = after_space(option_reader.apply(options));
  if (!entry.substr(at).starts_with('=')) throw SyntaxError(at, "expected '='", kRuleForm);
  at = after_space(at + 1);
  while (entry.substr(at).starts_with('#')) at = after_space(entry.find('\n', at));
  Rule rule = parsing_part(entry, entry.substr(at), [&] { return parse_rule(entry.substr(at), options, true); });
  rule.name = name;
  if (const auto text = option_reader.emitted)
    rule.output = parsing_part(entry, *text, [&] { return TemplateParser(*text, rule, {}, number).parse_document(); });
  const auto replacement = option_reader.replacement;
  if ((replacement ? 1 : 0) + (option_reader.deletes ? 1 : 0) + (rule.operations.empty() ? 0 : 1) > 1)
    throw SyntaxError(0, "--delete, --replace and edits in the pattern do not go together");
  if (replacement || option_reader.deletes)
    parsing_part(entry, replacement.value_or(entry), [&] { edit_each_match(rule, replacement); });
  return rule;
}

struct Entry {
  std::size_t start;
  std::size_t end;
};

// Blanks out comment lines in `text`, so that offsets stay right and a comment may stand inside an element.
std::vector<Entry> split_entries(std::string& text) {
  std::vector<Entry> entries;
  for (std::size_t start = text.starts_with(text::kByteOrderMark) ? 3 : 0, end = 0; start < text.size();
       start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line = text::trimmed(std::string_view(text).substr(start, end - start));
    if (line.empty() || line[0] == '#') {
      text.replace(start, end - start, end - start, ' ');
      continue;
    }
    const auto first = static_cast<std::size_t>(line.data() - text.data());
    if (first == start || entries.empty()) entries.push_back({first, 0});
    entries.back().end = first + line.size();
  }
  return entries;
}

}  // namespace

std::vector<Rule> parse_rules(std::string_view text, const RuleOptions& defaults) {
  if (const std::size_t bad = text::find_bad_utf8(text); bad < text.size())
    throw SyntaxError(bad, "the rules are not valid UTF-8");
  std::string source(text);
  std::vector<Rule> rules;
  std::unordered_set<std::string_view> names;
  for (const auto [start, end] : split_entries(source)) {
    const std::string_view entry = std::string_view(source).substr(start, end - start);
    const auto ends_name = [](char c) { return static_cast<unsigned char>(c) <= ' ' || text::is_one_of(c, "=[{<\""); };
    const std::string_view name(entry.begin(), std::ranges::find_if(entry, ends_name));
    try {
      if (!names.insert(name).second) throw SyntaxError(0, "another rule has this name", "join their patterns with |");
      rules.push_back(parse_entry(entry, name, defaults, rules.size() + 1));
    } catch (SyntaxError& error) {
      if (error.offset == entry.size()) error.hint = "a line continues the rule before it only if it is indented";
      error.offset += start;
      error.rule = name;
      throw;
    }
  }
  if (rules.empty()) throw SyntaxError(0, "there are no rules", "a rule is: name = pattern");
  return rules;
}

}  // namespace barq::query
