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

// Reads the options in brackets after a rule's name.
class OptionParser {
 public:
  explicit OptionParser(Scanner& in) : in_(in), bracket_(in.offset()) {}

  // The scanner must be at the opening bracket.
  void parse(RuleOptions& options) {
    in_.advance();
    try {
      while (!in_.take("]")) parse_option(options);
    } catch (const std::invalid_argument& error) {
      throw SyntaxError(bracket_, error.what(),
                        "a rule takes -k N, -p, --root, --at, --cost, --ns, --emit, --delete and --replace");
    }
  }

  // --emit, --replace and --delete need the rule's pattern, and so are applied after that has been parsed.
  std::optional<Scanner> emitted;
  std::optional<Scanner> replacement;
  bool deletes = false;

 private:
  std::string_view take_word() {
    return in_.take_while([](char c) { return !text::is_space(c) && c != ']'; });
  }

  // Moves on to the option's value if this option comes next.
  bool take_option_with_value(std::string_view name) {
    if (!in_.at(name) || in_.rest() == name) return false;
    const char next = in_.peek(name.size());
    const bool is_long = name.size() > 2;
    if (next == ']' || (is_long && next != '=' && !text::is_space(next))) return false;
    in_.advance(name.size() + (is_long ? 1 : 0));
    if (next != '=') in_.skip_space();
    return true;
  }

  void parse_option(RuleOptions& options) {
    if (in_.rest().find(']') == std::string_view::npos)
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

  bool at_quote() const { return text::is_one_of(in_.peek(), "'\""); }

  // Gives a scanner for what is between the quotes. As in a shell's single quotes, nothing there is an escape.
  Scanner take_quoted(std::string_view what) {
    const std::size_t start = in_.offset();
    in_.take_quoted(what, [&] { in_.advance(); });
    return in_.stretch(start + 1, in_.offset() - 1);
  }

  Scanner take_template() {
    if (!at_quote()) in_.fail_expecting("a template in quotes", "as in --emit '{id: $i}'");
    return take_quoted("template");
  }

  Path take_path() {
    if (!at_quote()) return PathParser(in_).parse_embedded();
    Scanner quoted = take_quoted("path");
    return PathParser(quoted).parse_all();
  }

  Scanner& in_;
  std::size_t bracket_;
};

// The scanner must be just after the rule's name. The number counts the rules of the file from 1.
Rule parse_entry(Scanner& in, std::string_view name, RuleOptions options, std::size_t number) {
  const std::size_t start = in.offset() - name.size();
  if (name.empty()) in.fail_expecting("the name of a rule", kRuleForm);
  in.take_while([](char c) { return c == ' ' || c == '\t'; });
  OptionParser own(in);
  if (in.at("[")) {
    own.parse(options);
    in.skip_space();
  }
  if (!in.at("=")) in.fail_expecting("'='", kRuleForm);
  in.advance();
  in.allow_comments();
  in.skip_space();
  Rule rule = parse_rule(in, options);
  rule.name = name;
  if (own.emitted) {
    const std::shared_ptr<Template> output = TemplateParser(*own.emitted, rule).parse_document();
    output->number = number;
    rule.output = output;
  }
  if ((own.replacement ? 1 : 0) + (own.deletes ? 1 : 0) + (rule.operations.empty() ? 0 : 1) > 1)
    throw SyntaxError(start, "--delete, --replace and edits in the pattern do not go together");
  if (own.replacement) replace_each_match(rule, *own.replacement);
  if (own.deletes) remove_each_match(rule);
  return rule;
}

// The offsets between which one rule stands, with the lines that continue it.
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
  Scanner file(text);
  const Scanner::Section file_section(file, {"rule file"});
  file.require_utf8();
  std::string source(text);
  std::vector<Rule> rules;
  std::unordered_set<std::string_view> names;
  for (const auto [start, end] : split_entries(source)) {
    Scanner in = Scanner(source).stretch(start, end);
    const Scanner::Section section(in, {"rule"});
    const std::string_view name =
        in.take_while([](char c) { return static_cast<unsigned char>(c) > ' ' && !text::is_one_of(c, "=[{<\""); });
    try {
      if (!names.insert(name).second)
        throw SyntaxError(start, "another rule has this name", "join their patterns with |");
      rules.push_back(parse_entry(in, name, defaults, rules.size() + 1));
    } catch (SyntaxError& error) {
      if (error.offset == end) error.hint = "a line continues the rule before it only if it is indented";
      error.rule = name;
      throw;
    }
  }
  if (rules.empty()) throw SyntaxError(0, "there are no rules", "a rule is: name = pattern");
  return rules;
}

}  // namespace barq::query
