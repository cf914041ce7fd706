#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "frontends/cli/commands.hpp"
#include "frontends/files/file.hpp"
#include "frontends/output/printers.hpp"
#include "frontends/output/screen.hpp"
#include "text/ascii.hpp"
#include "text/json_strings.hpp"
#include "text/numbers.hpp"

namespace barq::cli {
namespace {

constexpr std::size_t kScreenLinesForMatch = 2;

[[noreturn]] void fail_on_file(const std::string& path) {
  throw OptionError(std::generic_category().message(errno), {path});
}

std::string read_rules(const std::string& path) {
  try {
    return path == "-" ? front::File::open(path).read_rest() : front::read_whole_file(path);
  } catch (const front::ReadError& error) {
    throw OptionError(error.what(), {path});
  }
}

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
  for (const std::string& binding : arguments.all("ns")) {
    const auto sides = text::split_assignment(binding);
    if (!sides || sides->first.empty()) throw OptionError("--ns takes PREFIX=URI, not '" + binding + "'");
    options.namespaces[std::string(sides->first)] = sides->second;
  }
  return options;
}

// Takes the pattern from the front of `operands` if no flag gives one.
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
  return Query::compile(pattern, options);
}

// Emptying a file that is about to be read, or has just been, would lose it.
int open_rejects(const Arguments& arguments, std::vector<std::string> inputs) {
  namespace fs = std::filesystem;
  const std::string path = arguments.text("rejects");
  for (const char* flag : {"rules", "like", "dtd"}) inputs.push_back(arguments.text(flag));
  std::error_code ignored;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  const auto existing = front::FileId::of_regular_file(path == "-" ? "./-" : path);
  const bool is_walked =
      arguments.has("glob") || arguments.has("all") || format_by_extension(path) != Format::automatic;
  const auto holds_target = [&](const std::string& input) {
    if (input.empty()) return false;
    const fs::path real = fs::weakly_canonical(fs::absolute(input, ignored), ignored);
    if (fs::is_directory(input, ignored))
      return existing && is_walked && target.string().starts_with((real / "").string());
    if (existing) return front::FileId::of_regular_file(input) == existing;
    return input != "-" && real == target && !fs::exists(target, ignored);
  };
  if (std::ranges::any_of(inputs, holds_target)) {
    throw OptionError("--rejects must not name an input, or a file in a folder that is searched", {path});
  }
  const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (file < 0) fail_on_file(path);
  return file;
}

// Passes on records as they are, and adds a line break to one that has none.
class RecordWriter {
 public:
  explicit RecordWriter(output::Sink& sink) : sink_(sink) {}

  void write(std::string_view bytes) {
    if (sink_.is_terminal()) {
      text::append_printable(sink_.buffer(), bytes, "\t\n");
    } else {
      sink_.buffer() += bytes;
    }
    // In UTF-16 and UTF-32 a line feed has zero bytes after it, and a lone one would put all that follows out of step.
    is_line_open_ = !bytes.ends_with('\n') && bytes.substr(0, 4).find('\0') == std::string_view::npos;
    sink_.written();
  }

  void end_line() {
    if (std::exchange(is_line_open_, false)) sink_.buffer() += '\n';
  }

 private:
  output::Sink& sink_;
  bool is_line_open_ = false;
};

class SearchCommand : public Handler {
 public:
  SearchCommand(const Arguments& arguments, Terminal& terminal)
      : arguments_(arguments),
        terminal_(terminal),
        paths_(arguments.operands()),
        query_options_(query_options(arguments)),
        query_(compile(arguments, query_options_, paths_)),
        records_(terminal.out) {}

  int run() {
    if (arguments_.has("explain")) {
      text::append_printable(terminal_.out.buffer(), query_.explain(), "\n");
      return kFound;
    }
    const bool has_paths = !paths_.empty();
    paths_ = paths_or_default(paths_);
    const SearchOptions options = search_options();
    Search search(query_, without_own_output(paths_, terminal_), *this, options);
    choose_output(paths_.size() > 1 || search.has_several_files());
    if (arguments_.has("rejects")) {
      rejects_.emplace(open_rejects(arguments_, paths_), arguments_.text("rejects"));
      rejected_.emplace(*rejects_);
    }
    while (search.step()) {
      terminal_.out.flush_if_due();
      if (rejects_) rejects_->flush_if_due();
      if (terminal_.console.is_terminal()) terminal_.console.show_progress(search.totals().bytes);
    }
    if (rejects_) rejects_->close();
    if (!has_paths && paths_[0] == "-" && search.totals().bytes + search.totals().errors == 0 &&
        options.max_per_file != 0) {
      terminal_.console.say(
          "barq: standard input is empty, and the folder was not searched; name it with . to search it");
    }
    conclude(search.totals());
    return terminal_.status(search.totals().matches > 0);
  }

 private:
  SearchOptions search_options() const {
    arguments_.allow_one_of({"json", "print", "csv", "select"});
    arguments_.allow_one_of({"json", "print", "csv", "invert-match"});
    arguments_.allow_one_of({"diff", "print", "csv"});
    for (const char* other : {"json", "select", "invert-match"}) arguments_.allow_one_of({"raw", other});
    for (const char* other : {"print", "csv", "select", "invert-match"}) arguments_.allow_one_of({"pretty", other});
    arguments_.allow_one_of({"count", "total", "files-with-matches"});
    SearchOptions options = arguments_.input_options();
    options.report = arguments_.has("invert-match") ? Report::remaining_records
                     : arguments_.has("select")     ? Report::matching_records
                     : counts_only_                 ? Report::counts
                                                    : Report::matches;
    const bool prints_bindings = arguments_.has("print") || (arguments_.has("csv") && !query_.variables().empty());
    const bool prints_json = arguments_.has("json");
    options.details = {.place = prints_json || arguments_.has("diff"),
                       .node = !prints_bindings,
                       .bindings = prints_json || prints_bindings,
                       .edits = arguments_.has("diff"),
                       .pretty = arguments_.has("pretty") && !prints_json,
                       .text_only = arguments_.has("raw"),
                       .in_parts = !prints_json && !arguments_.has("csv")};
    options.max_per_file = arguments_.number("max-count");
    if ((is_quiet_ || lists_files_) && query_options_.top == 0)
      options.max_per_file = std::min<std::uint64_t>(options.max_per_file.value_or(1), 1);
    options.validate = !arguments_.has("no-validate");
    options.report_rejects = arguments_.has("rejects");
    if (terminal_.console.is_terminal() && !is_quiet_) options.hints = Hints::if_no_match;
    if (arguments_.has("why")) options.hints = Hints::always;
    return options;
  }

  void choose_output(bool has_several_files) {
    const std::string colour = arguments_.text("color", "auto");
    const char* no_colour = std::getenv("NO_COLOR");
    const char* kind = std::getenv("TERM");
    const bool suits_colour =
        (no_colour == nullptr || *no_colour == '\0') && (kind == nullptr || std::string_view(kind) != "dumb");
    const bool is_csv = arguments_.has("csv") && !counts_only_;
    style_ = {.shows_place =
                  (arguments_.has("line-number") || (has_several_files && !is_csv)) && !arguments_.has("no-filename"),
              .shows_rule = arguments_.has("rules") || arguments_.all("pattern").size() > 1,
              .shows_distance = query_.is_approximate(),
              .shows_edits = arguments_.has("diff"),
              .has_colour = colour == "always" || (colour == "auto" && terminal_.out.is_terminal() && suits_colour),
              .on_terminal = terminal_.out.is_terminal(),
              .is_raw = arguments_.has("raw"),
              .is_pretty = arguments_.has("pretty")};
    if (style_.on_terminal && !style_.is_raw && !style_.is_pretty && !arguments_.has("full"))
      style_.most_columns = kScreenLinesForMatch * output::screen_width(STDOUT_FILENO);
    printer_ = make_printer(is_csv);
    printer_->start(terminal_.out.buffer());
  }

  std::unique_ptr<output::Printer> make_printer(bool is_csv) {
    if (arguments_.has("json")) return make_json_printer(style_);
    if (arguments_.has("print")) return make_template_printer(style_, arguments_.text("print"), query_.variables());
    if (!is_csv) return make_plain_printer(style_, terminal_.out);
    if (query_.variables().empty()) return make_object_csv_printer(style_, query_.has_path());
    return make_csv_printer(style_, query_.variables());
  }

  void conclude(const Totals& totals) {
    if (arguments_.has("total") && !is_quiet_) terminal_.out.buffer() += std::to_string(totals.matches) + "\n";
    terminal_.out.flush();
    if (!arguments_.has("stats")) return;
    output::Console& console = terminal_.console;
    console.say(std::to_string(totals.matches) + " matches\n" + std::to_string(totals.files) + " files searched\n" +
                    std::to_string(totals.files_passed_over) + " files passed over\n" + std::to_string(totals.bytes) +
                    " bytes searched\n" + std::to_string(totals.errors) + " errors\n" +
                    output::with_decimals(console.seconds(), 6) + " seconds",
                "\n");
  }

  bool on_match(const Match& match) override {
    try {
      printer_->print(terminal_.out.buffer(), match);
    } catch (const InputError& error) {
      terminal_.on_error(error);
    }
    terminal_.out.written();
    return true;
  }

  bool on_record(std::string_view /*file*/, std::string_view bytes) override {
    if (!counts_only_) records_.write(bytes);
    records_.end_line();
    return true;
  }

  bool on_file_end(const FileSummary& summary) override {
    if (rejected_) rejected_->end_line();
    if (is_quiet_) return summary.matches == 0;
    if (summary.matches == 0 || !(lists_files_ || counts_files_)) return true;
    std::string& out = terminal_.out.buffer();
    if (lists_files_ || style_.shows_place) append_file_name(out, style_, summary.file);
    if (counts_files_) {
      out += style_.shows_place ? ":" : "";
      text::append_number(out, summary.matches);
    }
    out += '\n';
    terminal_.out.written();
    return true;
  }

  void on_reject(std::string_view /*file*/, std::string_view bytes) override { rejected_->write(bytes); }
  void on_error(const InputError& error) override { terminal_.on_error(error); }
  void on_warning(const InputError& warning) override { terminal_.on_warning(warning); }
  void on_hint(const Error& hint) override {
    terminal_.out.flush();
    terminal_.console.say(
        Error((hint.position().file.empty() ? "barq: hint: " : "hint: ") + hint.cause(), hint.position()).what());
  }

  const Arguments& arguments_;
  Terminal& terminal_;
  std::vector<std::string> paths_;
  QueryOptions query_options_;
  Query query_;
  bool is_quiet_ = arguments_.has("quiet");
  bool lists_files_ = arguments_.has("files-with-matches");
  bool counts_files_ = arguments_.has("count");
  bool counts_only_ = is_quiet_ || lists_files_ || counts_files_ || arguments_.has("total");
  output::Style style_;
  std::unique_ptr<output::Printer> printer_;
  RecordWriter records_;
  std::optional<output::Sink> rejects_;
  std::optional<RecordWriter> rejected_;
};

}  // namespace

int run_search(const Arguments& arguments, Terminal& terminal) { return SearchCommand(arguments, terminal).run(); }

}  // namespace barq::cli
