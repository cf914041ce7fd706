#include "frontends/cli/output_choice.hpp"

#include <unistd.h>

#include <cstdlib>

#include "frontends/cli/screen.hpp"
#include "query/results/text_output.hpp"

namespace barq::cli {

OutputChoice::OutputChoice(const Arguments& arguments, const Query& query) : arguments_(arguments), query_(query) {
  arguments.allow_one_of({"json", "print", "csv", "select"});
  arguments.allow_one_of({"json", "print", "csv", "invert-match"});
  arguments.allow_one_of({"diff", "print", "csv"});
  for (const char* other : {"json", "select", "invert-match"}) arguments.allow_one_of({"raw", other});
  for (const char* other : {"print", "csv", "select", "invert-match"}) arguments.allow_one_of({"pretty", other});
  arguments.allow_one_of({"count", "total", "files-with-matches"});
  for (const char* other : {"json", "diff", "select", "invert-match"}) {
    arguments.allow_one_of({"emit", other});
    arguments.allow_one_of({"tally", other});
  }
  for (const char* other : {"pretty", "line-number", "distinct"}) arguments.allow_one_of({"tally", other});
  for (const char* other : {"each", "emit"}) arguments.allow_one_of({"distinct", other});
  arguments.allow_one_of({"in-place", "diff"});
  if (has("in-place") && !query.has_edits())
    throw OptionError(
        "-i edits files in place, and there is no edit: no =>, - or +, --delete or --replace; to ignore case, write "
        "/re/i");
  for (const char* other : {"json", "csv", "select", "invert-match", "raw", "pretty", "tally"}) {
    if (query.has_edits() && has(other))
      throw OptionError("an edit writes the input, and so does not go with --" + std::string(other));
  }
  if (emits_ && !counts_only_ && (has("json") || has("diff")))
    throw OptionError("a rule has --emit, which goes with neither --json nor --diff");
  if (has_variable_columns() && has("xpath"))
    throw OptionError(
        "--csv would write the variables, and not what -x gives; choose the columns, as in --emit '{a: $a, x: .}'");
}

Report OutputChoice::report() const {
  if (has("invert-match")) return Report::remaining_records;
  if (has("select")) return Report::matching_records;
  if (counts_only_) return Report::counts;
  if (!query_.has_edits()) return Report::matches;
  return has("in-place") ? Report::edits_in_place : has("diff") ? Report::edit_diffs : Report::edited_input;
}

Details OutputChoice::details() const {
  const bool prints_bindings = has("print") || has_variable_columns();
  return {.place = has("json") || has("diff"),
          .node = !prints_bindings,
          .bindings = has("json") || prints_bindings,
          .edits = has("diff"),
          .pretty = has("pretty") && !has("json"),
          .text_only = has("raw"),
          .in_parts = !has("json") && !has("csv") && !has("tally"),
          .each_row = has("each") || has("tally")};
}

bool OutputChoice::has_colour(const output::Sink& out) const {
  const std::string choice = arguments_.text("color", "auto");
  if (choice != "auto") return choice == "always";
  const char* no_colour = std::getenv("NO_COLOR");
  const char* kind = std::getenv("TERM");
  return out.is_terminal() && (no_colour == nullptr || *no_colour == '\0') &&
         (kind == nullptr || std::string_view(kind) != "dumb");
}

query::LineStyle OutputChoice::style(const output::Sink& out, bool has_several_files) const {
  constexpr std::size_t kScreenLinesForMatch = 2;
  // What a template writes is a document, which a prefix would spoil.
  const bool has_prefix = !emits_ || counts_only_ || has("line-number");
  const bool needs_file = has_several_files && has_prefix && !is_csv_ && !tallies();
  query::LineStyle style{.shows_place = (has("line-number") || needs_file) && !has("no-filename"),
                         .shows_rule = has_prefix && (has("rules") || arguments_.all("pattern").size() > 1),
                         .shows_distance = has_prefix && !has("print") && query_.is_approximate(),
                         .shows_edits = has("diff"),
                         .has_colour = has_colour(out) && !tallies(),
                         .on_terminal = out.is_terminal(),
                         .is_raw = has("raw"),
                         .is_pretty = has("pretty"),
                         .has_header = !tallies()};
  if (style.on_terminal && !style.is_raw && !style.is_pretty && !has("full") && !emits_ && !tallies())
    style.most_columns = kScreenLinesForMatch * output::screen_width(STDOUT_FILENO);
  return style;
}

std::unique_ptr<output::Printer> OutputChoice::make_printer(const query::LineStyle& style, output::Sink& out) const {
  if (has("json")) return output::make_json_printer(style);
  if (is_csv_ || tallies()) return output::make_line_printer({});
  return has("print") ? output::make_line_printer(style) : output::make_plain_printer(style, out);
}

query::RowWriterFactory OutputChoice::row_writers(const query::LineStyle& style) const {
  if (!is_csv_ && !tallies()) return {};
  const auto make_lines = [this, style, has_variables = has_variable_columns(), variables = query_.variables()] {
    if (!is_csv_) return query::make_document_writer({.is_text_only = style.is_raw});
    if (has_variables) return query::make_binding_csv_writer(style, variables);
    return query::make_csv_writer(style, emits_ || query_.has_path());
  };
  if (!tallies()) return make_lines;
  const auto lines = is_csv_        ? query::TalliedLines::csv
                     : has("print") ? query::TalliedLines::printed
                                    : query::TalliedLines::values;
  return [=] { return query::make_tally(make_lines(), lines, style); };
}

void OutputChoice::append_header(std::string& out, const query::LineStyle& style) const {
  if (has_variable_columns()) query::append_csv_header(out, style, query_.variables(), "$");
}

}  // namespace barq::cli
