// Every flag, declared once. Parsing, --help, the man page and the completions all come from here.
#pragma once

#include <string_view>

namespace barq::cli {

enum Command : unsigned { kSearch = 1, kIndex = 2, kRepeats = 4, kTree = 8, kShape = 16, kAny = 31 };

struct Flag {
  std::string_view name;
  char letter;
  std::string_view value;  // A switch has no value. FILE and ENGINE, and choices joined by |, get completions.
  unsigned commands;
  std::string_view help;
};

inline constexpr Flag kFlags[] = {
    {"pattern", 'e', "PATTERN", kSearch, "search for a pattern or JSONPath; several make a rule set"},
    {"rules", 'f', "FILE", kSearch, "search for all the rules in FILE, in one pass"},
    {"like", 0, "FILE", kSearch, "take the document in FILE as the pattern"},
    {"xpath", 'x', "EXPR", kSearch, "run XPath 1.0 on each XML record, or each match of -e"},
    {"partial", 'p', "", kSearch, "read every container as open and unordered"},
    {"root", 0, "", kSearch, "try only the root of each record"},
    {"at", 0, "JSONPATH", kSearch, "try only the values that it selects"},
    {"ns", 0, "PREFIX=URI", kSearch, "let PREFIX in the pattern mean that namespace"},
    {"arg", 0, "NAME=TEXT", kSearch, "let $NAME be this string in patterns and templates"},
    {"argjson", 0, "NAME=JSON", kSearch, "let $NAME be this JSON value"},
    {"max-distance", 'k', "N", kSearch, "also match values within N edits"},
    {"top", 0, "N", kSearch | kRepeats, "report only the best N"},
    {"cost", 0, "COSTS", kSearch, "price the edits: insert=I,delete=D,relabel=R"},
    {"diff", 0, "", kSearch, "show an edit as a unified diff, or how -k came to each match"},
    {"in-place", 'i', "", kSearch, "replace each file that an edit changes"},
    {"delete", 0, "", kSearch, "write the input without the matches"},
    {"replace", 0, "TEMPLATE", kSearch, "write the input with each match replaced"},
    {"output", 'o', "FILE", kIndex, "write the index to FILE"},
    {"compact", 0, "", kIndex, "half the size, slower to search"},
    {"update", 0, "", kIndex, "take in new, changed and deleted files"},
    {"info", 0, "", kIndex, "describe an index"},
    {"verify", 0, "", kIndex, "check every byte of an index"},
    {"min-size", 0, "N", kRepeats, "list only values of at least N nodes (default 4)"},
    {"json", 0, "", kSearch | kRepeats | kShape, "write one JSON object for each result"},
    {"raw", 'r', "", kSearch, "write a string without quotes, and an element as its text"},
    {"pretty", 0, "", kSearch, "indent JSON and XML"},
    {"full", 0, "", kSearch, "do not cut long matches on a terminal"},
    {"emit", 0, "TEMPLATE", kSearch, "write JSON or XML for each row, as in '{a: $a, n: count()}'"},
    {"print", 0, "TEMPLATE", kSearch, "write a line for each binding, as in '$a costs $b'"},
    {"csv", 0, "", kSearch, "write a column for each variable, or for each key"},
    {"each", 0, "", kSearch, "write a binding for each row, even if the values are equal"},
    {"distinct", 0, "", kSearch, "write equal bindings of a match once, without a note"},
    {"tally", 0, "", kSearch, "count equal lines of output, most frequent first"},
    {"line-number", 'n', "", kSearch, "write file:line: before each match"},
    {"no-filename", 'I', "", kSearch, "never write file:line:"},
    {"count", 'c', "", kSearch, "write the number of matches in each file that has any"},
    {"total", 0, "", kSearch, "write the number of matches in all the input"},
    {"files-with-matches", 'l', "", kSearch, "write the names of the files with a match"},
    {"quiet", 'q', "", kSearch, "write nothing, and stop at the first match"},
    {"max-count", 'm', "N", kSearch, "leave each file after N matches"},
    {"select", 0, "", kSearch, "pass on the whole records that hold a match"},
    {"invert-match", 'v', "", kSearch, "pass on the whole records that hold none"},
    {"rejects", 0, "FILE", kSearch, "keep the unreadable records in FILE"},
    {"color", 0, "auto|always|never", kSearch, "when to use colour; auto heeds NO_COLOR"},
    {"glob", 'g', "GLOB", kAny, "take these files from folders; !GLOB leaves them out"},
    {"all", 0, "", kAny, "judge every file in a folder by its content"},
    {"format", 0, "auto|json|jsonl|json5|log|xml", kAny, "read all input as this format"},
    {"encoding", 0, "NAME", kAny, "read input without a byte-order mark in this encoding"},
    {"dtd", 0, "FILE", kAny, "read FILE as each XML document's external DTD"},
    {"keep-space", 0, "", kAny, "keep the white space around XML text"},
    {"strict", 0, "", kAny, "refuse all that RFC 8259 or XML 1.0 refuses"},
    {"recover", 0, "", kAny, "keep the matches that are complete before a fault"},
    {"unpack", 0, "KEY", kAny, "read JSON in the strings under KEY as its value"},
    {"no-validate", 0, "", kSearch, "skip, unchecked, text that cannot hold a match"},
    {"threads", 'j', "N", kSearch | kIndex | kRepeats | kShape, "use N threads (default: one for each processor)"},
    {"engine", 0, "ENGINE", kSearch, "force a matcher: forward, backward, top-down, ..."},
    {"explain", 0, "", kSearch, "show how the pattern would be run, and stop"},
    {"why", 0, "", kSearch, "say why nothing matched, or what nearly did"},
    {"stats", 0, "", kSearch, "write counts and the time to standard error"},
    {"generate", 0, "man|bash|zsh|fish", kSearch, "write the man page or shell completions"},
    {"help", 'h', "", kAny, "show this help"},
    {"version", 'V', "", kAny, "show the version"},
};

struct CommandInfo {
  Command command;
  std::string_view name;
  std::string_view usage;  // One form on each line.
  std::string_view summary;
};

inline constexpr CommandInfo kCommands[] = {
    {kSearch, "",
     "barq [OPTIONS] (PATTERN | JSONPATH) [PATH...]\nbarq [OPTIONS] (-e PATTERN... | -f RULES | -x XPATH | --like "
     "FILE) [PATH...]",
     "find, extract and edit in JSON and XML"},
    {kShape, "shape", "barq shape [OPTIONS] [PATH...]",
     "list the paths and types that occur, with counts and examples"},
    {kIndex, "index", "barq index [OPTIONS] -o NAME.barq PATH...\nbarq index (--update | --info | --verify) NAME.barq",
     "build an index, which is then searched like any file"},
    {kRepeats, "repeats", "barq repeats [OPTIONS] [PATH...]", "list the values that occur most often"},
    {kTree, "tree", "barq tree [OPTIONS] [PATH...]", "show each record's prefix-bar string and jump table"},
};

template <class Visit>
void for_each_flag(const CommandInfo& command, const Visit& visit) {
  for (const Flag& flag : kFlags) {
    if ((flag.commands & command.command) != 0) visit(flag);
  }
}

}  // namespace barq::cli
