#include "query/rewrite/editor.hpp"

#include "engine/text/ascii.hpp"
#include "query/rewrite/destination.hpp"
#include "query/rewrite/edit_gatherer.hpp"
#include "query/rewrite/splicer.hpp"
#include "query/run/text_window.hpp"

namespace barq::query {
namespace {

class PassingOn final : public engine::Destination {
 public:
  explicit PassingOn(Results& results) : results_(results) {}

  void keep(std::string_view bytes) override { add(bytes); }
  void drop(std::string_view /*bytes*/) override {}
  void add(std::string_view bytes) override {
    if (!bytes.empty()) results_.report_output(bytes);
  }
  void finish() override {}

 private:
  Results& results_;
};

Needs needs_of_edits(const Plan& plan) {
  Needs needs{Feed::edits};
  for (const Route& route : plan.routes()) {
    for (const Operation& operation : route.rule->operations) {
      needs.details.place = needs.details.place || operation.output->uses_place;
    }
  }
  return needs;
}

class FileEditor final : public Collector {
 public:
  FileEditor(const Plan& plan, const SearchOptions& options) : Collector(needs_of_edits(plan)), options_(options) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<EditGatherer>(); }

  void start_file(TextWindow& text, const std::optional<engine::FileStamp>& stamp, Results& results) override {
    file_ = std::make_unique<OpenFile>(OpenFile{text, results, stamp, results.totals().errors});
  }

  void add_piece(const engine::Piece& piece) override {
    constexpr std::size_t kHeadSize = 1 << 16;
    OpenFile& file = *file_;
    if (!file.destination) {
      file.destination = make_destination(piece.compression);
      file.out = std::make_unique<engine::Rewriter>(file.text, *file.destination);
    }
    file.out->add_piece(piece);
    file.head += piece.text.substr(0, kHeadSize - file.head.size());
    file.has_lines = piece.is_line_oriented;
    if (file.splicer || piece.type == engine::Piece::Type::banner || piece.format == nullptr) return;
    file.typesetter = piece.format->make_typesetter(file.text, *file.out, file.head, options_.read.keep_space);
    file.splicer = std::make_unique<Splicer>(*file.typesetter, *file.out, file.results);
  }

  void merge(const Place& place, std::string_view note, Results& results) override {
    if (results.found_in_file() == options_.max_per_file) return;
    results.count(1);
    engine::ByteReader in(note);
    file_->splicer->work_until(in.number());
    const std::string cause(in.text());
    if (!cause.empty() && in.rest().empty()) results.report_error(cause, place.line, 0);
    if (!cause.empty() && !in.rest().empty() && !std::exchange(file_->has_warned, true))
      results.report_warning(InputError(cause, {results.file(), place.line}));
    while (!in.rest().empty()) {
      engine::Change change = engine::take_change(in);
      change.line = place.line;
      file_->splicer->add(std::move(change));
    }
  }

  // Within a line, what ends at the offset may need to know what follows, and blanks may go with what does.
  void settle(std::uint64_t offset) override {
    constexpr std::uint64_t kMostBlanks = 4096;
    OpenFile& file = *file_;
    file.settled = offset;
    const auto before_blanks = [&](std::uint64_t end) {
      return file.text.skip_back(engine::kBlanks, end, std::max(file.out->passed(), end - std::min(end, kMostBlanks)));
    };
    offset = before_blanks(offset);
    const bool is_at_line_start = offset <= file.out->passed() || file.text.at(offset - 1) == '\n';
    if (!is_at_line_start) offset = before_blanks(offset - 1);
    if (file.splicer) file.splicer->work_until(offset);
    if (file.splicer && file.splicer->awaits_removal()) return;
    file.out->keep_to(offset);
    file.text.forget_before(file.out->passed());
  }

  void reject(TextRange range) override {
    OpenFile& file = *file_;
    if (file.splicer) {
      file.splicer->work_until(range.begin);
      file.splicer->drop_all();
    }
    file.out->keep_to(range.begin);
    // The next record must not join what was written of this line.
    if (file.has_lines && !text::is_one_of(file.out->output_before(file.out->tail().size())[1], "\r\n"))
      file.out->tail() += '\n';
    file.out->reject_to(range.end, [&](std::string_view bytes) {
      if (options_.report_rejects) file.results.report_reject(bytes);
    });
    file.text.forget_before(file.out->passed());
  }

  void end_file(const FileSummary& summary, Results& results) override {
    const std::unique_ptr<OpenFile> file = std::move(file_);
    try {
      if (file->out && !results.is_stopped()) finish_file(*file);
    } catch (const engine::ReadError& error) {
      results.report_error(error.what(), 0, 0);
    }
    if (options_.report == Report::edits_in_place && summary.matches > 0 &&
        results.totals().errors > file->errors_before)
      results.report_warning(InputError("the file is left as it was", {results.file()}));
    results.report_file_end(summary);
  }

 private:
  struct OpenFile {
    TextWindow& text;
    Results& results;
    std::optional<engine::FileStamp> stamp;
    std::uint64_t errors_before;
    std::string head = {};
    std::uint64_t settled = 0;
    bool has_lines = false;
    bool has_warned = false;
    // The members below wait for the first piece, and the typesetter and the splicer for one that tells the format.
    std::unique_ptr<engine::Destination> destination = {};
    std::unique_ptr<engine::Rewriter> out = {};
    std::unique_ptr<engine::Typesetter> typesetter = {};
    std::unique_ptr<Splicer> splicer = {};
  };

  std::unique_ptr<engine::Destination> make_destination(engine::Compression compression) const {
    if (options_.report == Report::edit_diffs) return make_diff(file_->results);
    if (options_.report == Report::edits_in_place) return make_replacement(file_->results, file_->stamp, compression);
    return std::make_unique<PassingOn>(file_->results);
  }

  void finish_file(OpenFile& file) const {
    const bool has_error = file.results.totals().errors > file.errors_before;
    if (has_error && options_.report != Report::edited_input) return;
    if (file.splicer) file.splicer->work_until(file.settled);
    file.out->keep_to(file.settled);
    file.out->commit();
    if (!has_error) file.out->keep_rest();
    file.destination->finish();
  }

  const SearchOptions& options_;
  std::unique_ptr<OpenFile> file_;
};

}  // namespace

std::unique_ptr<Collector> make_editor(const Plan& plan, const SearchOptions& options) {
  return std::make_unique<FileEditor>(plan, options);
}

}  // namespace barq::query
