#include "frontends/cli/query_choice.hpp"

#include "engine/io/file.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"

namespace barq::cli {
namespace {

std::string read_rules(const std::string& path) {
  try {
    return path == "-" ? engine::File::open(path).read_rest() : engine::read_whole_file(path);
  } catch (const engine::ReadError& error) {
    throw OptionError(error.what(), {path});
  }
}

std::map<std::string, std::string> assignments(const Arguments& arguments, const std::string& flag, const char* form) {
  std::map<std::string, std::string> values;
  for (const std::string& assignment : arguments.all(flag)) {
    const auto sides = text::split_assignment(assignment);
    if (!sides || sides->first.empty())
      throw OptionError(
          std::string("--").append(flag).append(" takes ").append(form).append(", not '").append(assignment) + "'");
    values[std::string(sides->first)] = sides->second;
  }
  return values;
}

// Gives the value of each --arg and --argjson as JSON text.
std::map<std::string, std::string> named_values(const Arguments& arguments) {
  std::map<std::string, std::string> values = assignments(arguments, "argjson", "NAME=JSON");
  for (const auto& [name, string] : assignments(arguments, "arg", "NAME=TEXT")) {
    if (values.contains(name)) throw OptionError("both --arg and --argjson give $" + name);
    if (text::find_bad_utf8(string) < string.size()) throw OptionError("the argument " + name + " is not valid UTF-8");
    text::append_json_string(values[name], string);
  }
  return values;
}

}  // namespace

QueryOptions query_options(const Arguments& arguments) {
  constexpr std::uint64_t kNearestByDefault = 10;
  QueryOptions options{.max_distance = arguments.number("max-distance"),
                       .partial = arguments.has("partial"),
                       .root_only = arguments.has("root"),
                       .engine = arguments.text("engine", "auto"),
                       .at = arguments.text("at"),
                       .xpath = arguments.text("xpath")};
  if (arguments.all("xpath").size() > 1) throw OptionError("-x takes one expression; join several with |");
  if (arguments.has("xpath") && options.xpath.empty()) throw OptionError("-x needs an expression, as in -x //title");
  if (arguments.has("at") && options.at.empty()) throw OptionError("--at needs a path, as in --at '.items[]'");
  options.top =
      arguments.number("top", 1).value_or(arguments.has("like") && !options.max_distance ? kNearestByDefault : 0);
  if (arguments.has("cost")) options.costs = Costs::parse(arguments.text("cost"));
  for (const auto& [prefix, uri] : assignments(arguments, "ns", "PREFIX=URI")) options.namespaces[prefix] = uri;
  options.arguments = named_values(arguments);
  options.emit = arguments.text("emit");
  if (arguments.has("emit") && options.emit.empty())
    throw OptionError("--emit needs a template, as in --emit '{id: .id}'");
  options.remove = arguments.has("delete");
  options.replace = arguments.text("replace");
  if (arguments.has("replace") && options.replace.empty())
    throw OptionError("--replace needs a template; --delete removes the matches");
  if (arguments.has("print")) options.print = arguments.text("print");
  return options;
}

Query compile(const Arguments& arguments, const QueryOptions& options, std::vector<std::string>& operands) {
  arguments.allow_one_of({"pattern", "rules", "like"});
  if (arguments.all("rules").size() + arguments.all("like").size() > 1)
    throw OptionError("-f and --like take one file only");
  if (arguments.has("rules"))
    return Query::compile_rules(read_rules(arguments.text("rules")), options, arguments.text("rules"));
  if (arguments.has("like")) {
    ReadOptions read = arguments.input_options().read;
    read.format = Format::automatic;
    return Query::like(arguments.text("like"), options, read);
  }
  if (arguments.all("pattern").size() > 1) return Query::compile_each(arguments.all("pattern"), options);
  if (arguments.has("pattern")) return Query::compile(arguments.text("pattern"), options);
  if (arguments.has("xpath")) return Query::compile(".", options);
  if (operands.empty()) throw OptionError("a pattern is needed: barq [OPTIONS] PATTERN [PATH...]; see barq --help");
  const std::string pattern = operands.front();
  operands.erase(operands.begin());
  try {
    return Query::compile(pattern, options);
  } catch (const PatternError&) {
    if (!engine::FileId::of_regular_file(pattern) || pattern == "-") throw;
    throw OptionError("this is a file, and a query must come before it; . is each whole record", {pattern});
  }
}

}  // namespace barq::cli
