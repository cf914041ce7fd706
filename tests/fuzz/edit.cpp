#include "fuzz.hpp"

namespace {

constexpr const char* kRuleSets[] = {
    "a [--delete] = 1 | null | \"a\" | <b ...>...</>",
    "a = [..., $x, ..., -$x, ...]\nb = {+ab: [1], ...}\nc = <_ +ab=\"'\" ...>...{+<c>]]</c>}</>",
    "a = [+{a: 1}, ..., $x, +$x]\nb = {(\"ab\" => \"b\"): $v => [$v], ...}\nc = <{_ => \"c\"} ...>{+$x}... $x</>",
    "a = [..., -1, -(1), +2, ...]\nb = {-_: number, ...}\nc = <_ -_=_ ...>...{$t & string => \"]$t\"}...</>",
    "a = [..., $x => $y, $y => $x, ...]\nb = <_ ...>...{$x => $y}{$y => $x}...</>\nc = <_ _={_ => $t} ...>$t</>",
};

}  // namespace

// The first byte chooses the rules and the reading, and the rest is the document.
void fuzz(std::string_view input) {
  if (input.empty()) return;
  const auto choice = static_cast<unsigned char>(input[0]);
  const std::string_view text = input.substr(1);
  static const barq::Query records = barq::Query::compile(".");
  static const barq::Query nothing = barq::Query::compile("1 & 2 => 3");
  static const std::vector<barq::Query> queries = [] {
    std::vector<barq::Query> all;
    for (const char* rules : kRuleSets) all.push_back(barq::Query::compile_rules(rules));
    return all;
  }();
  const barq::Query& query = queries[choice % queries.size()];
  const barq::Format format = text.starts_with('<')  ? barq::Format::xml
                              : (choice & 0x40) != 0 ? barq::Format::json5
                                                     : barq::Format::json;
  const barq::ReadOptions read{.format = format, .keep_space = (choice & 0x80) != 0};
  const barq::SearchOptions editing{.read = read, .report = barq::Report::edited_input, .threads = 1};
  const auto whole = harness::search(query, text, editing);
  const auto cut =
      harness::search(query, text, editing, {{1 + text.size() % 23, text.size() % 7}, 1 + text.size() % 31});
  const auto before = harness::search(records, text, {.read = read, .threads = 1});
  if (!before.errors.empty()) return;
  require(harness::search(nothing, text, editing).output == text, "no match gives the input itself");
  require(cut.output == whole.output, "cutting changes no output");
  // A repair can come to mean something else beside new text, and a banner needs a record below it.
  if (!before.warnings.empty() || whole.output.find_first_of("<{[") == std::string::npos) return;
  const auto after = harness::search(records, whole.output, {.read = read, .threads = 1});
  require(after.errors.empty() || (choice % queries.size() == 0 && after.matches.empty()), "the output is well-formed");
}
