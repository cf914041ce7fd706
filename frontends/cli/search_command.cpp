#include <algorithm>
#include <utility>

#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "frontends/cli/edit_writer.hpp"
#include "frontends/cli/output_choice.hpp"
#include "frontends/cli/query_choice.hpp"
#include "frontends/cli/record_writer.hpp"
#include "frontends/cli/rejects.hpp"
#include "frontends/cpp/session.hpp"
#include "query/run/report_traits.hpp"

namespace barq::cli {
namespace {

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
    // The style of CSV and of a tally is the same for any number of files.
    front::Session search(query_, {options}, without_own_output(paths_, terminal_), *this,
                          output_.row_writers(output_.style(terminal_.out, false)));
    style_ = output_.style(terminal_.out, paths_.size() > 1 || search.has_several_files());
    printer_ = output_.make_printer(style_, terminal_.out);
    output_.append_header(terminal_.out.buffer(), style_);
    if (arguments_.has("rejects")) {
      rejects_.emplace(open_rejects(arguments_, paths_), arguments_.text("rejects"));
      rejected_.emplace(*rejects_);
    }
    while (search.pipeline().step()) {
      terminal_.out.flush_if_due();
      if (rejects_) rejects_->flush_if_due();
    }
    if (rejects_) rejects_->close();
    if (!has_paths && paths_[0] == "-" && search.totals().bytes + search.totals().errors == 0 &&
        options.max_per_file != 0) {
      terminal_.console.say(
          "barq: standard input is empty, and the folder was not searched; name it with . to search it");
    }
    conclude(search.totals());
    return terminal_.status(search.totals().matches > 0 || query::traits_of(options.report).makes_edits);
  }

 private:
  SearchOptions search_options() const {
    SearchOptions options = arguments_.input_options();
    options.report = output_.report();
    options.details = output_.details();
    options.max_per_file = arguments_.number("max-count");
    if ((is_quiet_ || lists_files_) && query_options_.top == 0)
      options.max_per_file = std::min<std::uint64_t>(options.max_per_file.value_or(1), 1);
    options.validate = !arguments_.has("no-validate");
    options.report_rejects = arguments_.has("rejects");
    if (terminal_.console.is_terminal() && !is_quiet_) options.hints = Hints::if_no_match;
    if (arguments_.has("why")) options.hints = Hints::always;
    return options;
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
    if (match.merges_rows && std::exchange(notes_merged_rows_, false))
      terminal_.console.say(Error("note: equal values at several places are written once; --each writes them all, and "
                                  "--distinct silences this",
                                  {std::string(match.file), match.line})
                                .what());
    printer_->print(terminal_.out.buffer(), match);
    terminal_.out.written();
    return true;
  }

  bool on_record(std::string_view /*file*/, std::string_view bytes) override {
    if (!output_.counts_only()) records_.write(bytes);
    records_.end_line();
    return true;
  }

  bool on_output(std::string_view /*file*/, std::string_view bytes) override {
    edited_.write(bytes);
    return true;
  }

  bool on_file_end(const FileSummary& summary) override {
    edited_.end_file();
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
  void on_progress(Progress& progress) override { terminal_.on_progress(progress); }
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
  OutputChoice output_{arguments_, query_};
  bool is_quiet_ = arguments_.has("quiet");
  bool lists_files_ = arguments_.has("files-with-matches");
  bool counts_files_ = arguments_.has("count");
  bool notes_merged_rows_ = output_.notes_merged_rows();
  query::LineStyle style_;
  std::unique_ptr<output::Printer> printer_;
  output::EditWriter edited_{style_, terminal_.out};
  output::RecordWriter records_;
  std::optional<output::Sink> rejects_;
  std::optional<output::RecordWriter> rejected_;
};

}  // namespace

int run_search(const Arguments& arguments, Terminal& terminal) { return SearchCommand(arguments, terminal).run(); }

}  // namespace barq::cli
