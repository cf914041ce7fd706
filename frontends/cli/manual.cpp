#include "frontends/cli/manual.hpp"

#include <algorithm>
#include <barq/query.hpp>

#include "frontends/cli/roff.hpp"

namespace barq::cli {
namespace {

constexpr std::string_view kLanguage =
    R"(A pattern is a document with holes. What is written must be there, and
nothing else may be, unless ... allows it. It is tried at every depth.

  {level: "error", ...}                     a member, and maybe others
  {user: {id: $id, ...}, ...}               $id takes any one value
  {from: $a, to: $a, ...}                   the same value twice
  {price: >100, name: /^pro/i, ...}         comparison, regular expression
  {name: _, !license: _, ...}               _ is any value; no such member
  {id: !number, tag: "a" | "b", ...}        not, either (& is both), types
  [..., {sku: $s, ...}, ..., {sku: $s, ...}, ...]    a duplicate in a list
  {id: $i, body: **{ref: $i, ...}, ...}     ** is here or anywhere below
  {id: $i, note?: $n, low: $l, high: >$l}   an optional part; against a variable
  <book year={>2000} ...>... <title>$t</title> ...</book>
  <img !alt=_ .../>                         attributes work like members

  barq -p '<book><author/><author/></book>' lib.xml    ... everywhere, any order
  barq -k 2 --diff '{name: string, age: number}' data/    almost right
  barq --like one.json data/                the ten nearest

A query that starts with . or $. is a JSONPath (RFC 9535), and -x takes XPath.

  barq shape data/                          what is in these files?
  barq -r .version package.json             one field, without quotes
  barq '.items[?@.price > 10].name' a.json  [] is all items, ..name any depth
  barq -x '//item[last()]/title' feed.xml
  barq -p -e '<item/>' -x title huge.xml    XPath on each match, streaming

--emit writes a template for each row. With an aggregate, it writes groups.

  --emit '{id: $i, who: .user.name ?? "?", tags: [$t...], n: number($n)}'
  --emit '<item id=$i>{<tag>$t</tag>...}</item>'
  --emit '[$k, count(), sum($n), min($n), max($n), mean($n), list($n)]'
  --print '$i ${text($x)} ${length(.tags)} ${file()}:${line()} ${path()}'
  barq -r .level --tally app.jsonl          how often

An edit writes the whole input, changed; -i changes the files, --diff shows how.

  barq -i '.version => "1.5.0"' package.json
  barq -p '{id: "web", image: _ => "web:2", -debug: _, +replicas: 3}' a.json
  barq '{("old" => "new"): _, ...}' a.json  rename; [..., +T] appends
  barq -p '<deps>{-<dep n="a"/>}{+<dep n="b"/>}</deps>' a.xml
  barq --delete -x '//comment()' a.xml      also a pattern or path; --replace T
)";

constexpr std::string_view kInput =
    R"(A PATH is a file (gzip, zstd, bzip2 and xz too), a folder, an index, or - for
standard input. Without one, barq reads a pipe, or else the working folder.
The exit status is 0 for a match, 1 for none, and 2 after any error.
)";

// The pages of docs/ that define the language. The build puts each into a string.
constexpr std::string_view kLanguagePages[] = {
#include "language_pages.inc"
};

std::string flag_forms(const Flag& flag) {
  std::string forms = flag.letter == 0 ? "    " : std::string{'-', flag.letter, ',', ' '};
  forms.append("--").append(flag.name);
  return flag.value.empty() ? forms : forms.append(" ").append(flag.value);
}

}  // namespace

std::string help_text(const CommandInfo& command) {
  constexpr std::size_t kHelpColumn = 25;
  std::string out = "barq: " + std::string(command.summary) + "\n\n";
  for (const CommandInfo& shown : kCommands) {
    if (command.command != kSearch && &shown != &command) continue;
    out += "  ";
    for (const char c : shown.usage) out.append(1, c).append(c == '\n' ? "  " : "");
    out += '\n';
  }
  if (command.command == kSearch) out.append("\n").append(kLanguage);
  out += '\n';
  for (const Flag& flag : kFlags) {
    if ((flag.commands & command.command) == 0) continue;
    const std::string forms = flag_forms(flag);
    out.append(" ")
        .append(forms)
        .append(std::max(kHelpColumn, forms.size() + 2) - forms.size(), ' ')
        .append(flag.help) += '\n';
  }
  return command.command == kSearch ? out.append("\n").append(kInput) : out;
}

std::string man_page() {
  std::string out = ".TH BARQ 1 \"\" \"barq " + std::string(version()) + "\"\n.SH NAME\nbarq \\- " +
                    std::string(kCommands[0].summary) + "\n.SH SYNOPSIS\n.nf\n";
  for (const CommandInfo& command : kCommands) out += roff(command.usage);
  out += ".fi\n.SH DESCRIPTION\n.nf\n" + roff(kLanguage) + ".fi\n" + roff(kInput);
  for (const CommandInfo& command : kCommands) {
    out += command.name.empty() ? ".SH OPTIONS\n"
                                : ".SH \"barq " + std::string(command.name) + "\"\n" + roff(command.summary);
    for_each_flag(command, [&](const Flag& flag) { out += ".TP\n" + roff(flag_forms(flag)) + roff(flag.help); });
  }
  for (const std::string_view page : kLanguagePages) out += roff_of_markdown(page);
  return out + ".SH SEE ALSO\nThe whole manual is installed in share/doc/barq.\n";
}

}  // namespace barq::cli
