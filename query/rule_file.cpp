// Rule files: `name = pattern` or `name [options] = pattern`, where an indented line continues the one before.
#include <algorithm>
#include <sstream>
#include <unordered_set>

#include "query/rule.hpp"
#include "text/ascii.hpp"
#include "text/utf8.hpp"

namespace barq::query {
namespace {

void apply_options(std::string_view text, RuleOptions& options) {
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word;) {
    std::string value;
    const auto takes_value = [&](std::string_view name) {
      const bool is_long = name.size() > 2;
      if (word == name) return static_cast<bool>(words >> value);
      if (!word.starts_with(name) || (is_long && word[name.size()] != '=')) return false;
      value = word.substr(name.size() + (is_long ? 1 : 0));
      return true;
    };
    if (word == "-p" || word == "--partial") {
      options.partial = true;
    } else if (word == "--root") {
      options.root_only = true;
    } else if (takes_value("-k") || takes_value("--max-distance")) {
      options.max_distance = parse_distance(value);
    } else if (takes_value("--cost")) {
      options.costs = parse_costs(value);
    } else if (takes_value("--ns") && text::split_assignment(value)) {
      const auto [prefix, uri] = *text::split_assignment(value);
      options.namespaces[std::string(prefix)] = uri;
    } else {
      throw std::invalid_argument("bad rule option '" + word + "'");
    }
  }
}

// Offsets in its errors count from the start of `entry`.
Rule parse_entry(std::string_view entry, std::string_view name, RuleOptions options) {
  constexpr const char* kForm = "a rule is: name = pattern, or: name [-k 2 -p --root] = pattern";
  if (name.empty()) throw SyntaxError(0, "expected the name of a rule", kForm);
  std::size_t at = std::min(entry.find_first_not_of(" \t", name.size()), entry.size());
  if (entry.substr(at).starts_with('[')) {
    const std::size_t close = entry.find(']', at);
    if (close == std::string_view::npos) throw SyntaxError(at, "the options have no closing ]", kForm);
    try {
      apply_options(entry.substr(at + 1, close - at - 1), options);
    } catch (const std::invalid_argument& error) {
      throw SyntaxError(at, error.what(), "a rule takes -k N, -p, --root, --cost and --ns");
    }
    at = std::min(entry.find_first_not_of(" \t\r\n", close + 1), entry.size());
  }
  if (!entry.substr(at).starts_with('=')) throw SyntaxError(at, "expected '='", kForm);
  try {
    Rule rule = parse_rule(entry.substr(++at), options, true);
    rule.name = name;
    return rule;
  } catch (SyntaxError& error) {
    error.offset += at;
    throw;
  }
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
      rules.push_back(parse_entry(entry, name, defaults));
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
