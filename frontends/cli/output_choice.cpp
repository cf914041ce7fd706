#include "frontends/cli/output_choice.hpp"

#include <unistd.h>

#include <cstdlib>

#include "frontends/output/screen.hpp"

namespace barq::cli {

OutputChoice::OutputChoice(const Arguments& arguments, const Query& query) : arguments_(arguments), query_(query) {
  arguments.allow_one_of({"json", "print", "csv", "select"});
  arguments.allow_one_of({"json", "print", "csv", "invert-match"});
  arguments.allow_one_of({"diff", "print", "csv"});
  for (const char* other : {"json", "select", "invert-match"}) arguments.allow_one_of({"raw", other});
  for (const char* other : {"print", "csv", "select", "invert-match"}) arguments.allow_one_of({"pretty", other});
  arguments.allow_one_of({"count", "total", "files-with-matches"});
}

Report OutputChoice::report() const {
  if (has("invert-match")) return Report::remaining_records;
  if (has("select")) return Report::matching_records;
  return counts_only_ ? Report::counts : Report::matches;
}

Details OutputChoice::details() const {
  const bool prints_bindings = has("print") || (has("csv") && !query_.variables().empty());
  return {.place = has("json") || has("diff"),
          .node = !prints_bindings,
          .bindings = has("json") || prints_bindings,
          .edits = has("diff"),
          .pretty = has("pretty") && !has("json"),
          .text_only = has("raw"),
          .in_parts = !has("json") && !has("csv")};
}

bool OutputChoice::has_colour(const output::Sink& out) const {
  const std::string choice = arguments_.text("color", "auto");
  if (choice != "auto") return choice == "always";
  const char* no_colour = std::getenv("NO_COLOR");
  const char* kind = std::getenv("TERM");
  return out.is_terminal() && (no_colour == nullptr || *no_colour == '\0') &&
         (kind == nullptr || std::string_view(kind) != "dumb");
}

output::Style OutputChoice::style(const output::Sink& out, bool has_several_files) const {
  constexpr std::size_t kScreenLinesForMatch = 2;
  output::Style style{.shows_place = (has("line-number") || (has_several_files && !is_csv_)) && !has("no-filename"),
                      .shows_rule = has("rules") || arguments_.all("pattern").size() > 1,
                      .shows_distance = query_.is_approximate(),
                      .shows_edits = has("diff"),
                      .has_colour = has_colour(out),
                      .on_terminal = out.is_terminal(),
                      .is_raw = has("raw"),
                      .is_pretty = has("pretty")};
  if (style.on_terminal && !style.is_raw && !style.is_pretty && !has("full"))
    style.most_columns = kScreenLinesForMatch * output::screen_width(STDOUT_FILENO);
  return style;
}

std::unique_ptr<output::Printer> OutputChoice::make_printer(const output::Style& style, output::Sink& out) const {
  if (has("json")) return make_json_printer(style);
  if (has("print")) return make_template_printer(style, arguments_.text("print"), query_.variables());
  if (!is_csv_) return make_plain_printer(style, out);
  if (query_.variables().empty()) return make_object_csv_printer(style, query_.has_path());
  return make_csv_printer(style, query_.variables());
}

}  // namespace barq::cli
