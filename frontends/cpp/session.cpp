#include "frontends/cpp/session.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "engine/io/draft.hpp"
#include "engine/sources/file_list.hpp"
#include "engine/sources/source.hpp"
#include "frontends/cpp/collector_choice.hpp"
#include "query/hints/hinter.hpp"
#include "query/store/index_inputs.hpp"

namespace barq::front {
namespace {

constexpr const char* kNoEditsOnIndex = "an index cannot be edited; edit its files, and update it";

bool names_several_files(const query::Catalog& catalog) {
  return catalog.paths.size() > 1 || catalog.files.size() != 1 || catalog.files[0].root_size > 0;
}

// The files under the paths, with each index replaced by the files in it.
class PathInputs : public query::Inputs {
 public:
  PathInputs(const std::vector<std::string>& paths, const query::Plan& plan, const query::Setup& setup,
             std::shared_ptr<const engine::Dialect> dialect)
      : list_(paths, {setup.options.globs,
                      setup.options.all_files ? engine::FileChoice::Names::all : engine::FileChoice::Names::usual}),
        first_path_(paths.empty() ? "" : paths[0]),
        plan_(plan),
        setup_(setup),
        dialect_(std::move(dialect)) {
    has_several_files_ = paths.size() > 1 || (paths.size() == 1 && engine::is_folder(paths[0]));
    // An index is many inputs, and its size says little of the work.
    if (std::ranges::none_of(paths, [](const std::string& path) { return path.ends_with(".barq"); })) unwalked_ = list_;
    if (paths.size() == 1 && !has_several_files_) first_ = take_from_list();
    if (index_) unwalked_.reset();
  }

  bool has_several_files() const { return has_several_files_; }

  std::optional<query::Input> next() override {
    std::optional<query::Input> input = std::exchange(first_, std::nullopt);
    while (!input && (index_ || !list_.is_empty())) {
      if (!index_) {
        input = take_from_list();
      } else if (input = index_->next(); !input) {
        index_.reset();
      }
    }
    return input;
  }

  bool is_empty() const override { return !first_ && (!index_ || index_->is_empty()) && list_.is_empty(); }
  std::optional<engine::FileList> files() const override { return unwalked_; }
  std::uint64_t files_left_out() const override { return list_.files_left_out(); }

  void warn_of_no_files(query::Results& results) const override {
    if (first_path_.empty()) return;
    const std::string cause = engine::no_file_was_read(results.totals().files_passed_over, setup_.options.all_files);
    results.report_warning(InputError(cause, {first_path_}));
  }

 private:
  // Gives nothing for an index, which it opens.
  std::optional<query::Input> take_from_list() {
    auto file = list_.next();
    if (!file || (query::traits_of(setup_.options.report).edits_files && !is_first_name(file->path)))
      return std::nullopt;
    const auto stamp =
        setup_.options.report == Report::edits_in_place ? engine::FileStamp::of(file->path) : std::nullopt;
    try {
      if (file->root_size == 0 && query::looks_like_index(file->path)) {
        if (plan_.has_edits()) throw engine::ReadError(kNoEditsOnIndex);
        const auto index = std::make_shared<const query::IndexFile>(file->path);
        index_ = query::index_inputs(index, plan_, setup_.options, *dialect_, true);
        has_several_files_ = has_several_files_ || names_several_files(index->catalog());
        return std::nullopt;
      }
    } catch (const engine::ReadError& error) {
      file->error = error.what();
    }
    auto source = file->error.empty()
                      ? engine::make_file_source(file->path, setup_.options.read, setup_.sizes, file->trust)
                      : engine::make_failed_source(file->error);
    return query::Input{std::move(file->path), std::move(source), dialect_, {}, false, stamp};
  }

  // A file is told by its folder and its name there. It has a new inode once it is replaced.
  bool is_first_name(const std::string& path) {
    const std::filesystem::path real = engine::real_path(path);
    struct stat folder {};
    return ::stat(real.parent_path().c_str(), &folder) != 0 ||
           edited_.emplace(folder.st_dev, folder.st_ino, real.filename()).second;
  }

  engine::FileList list_;
  std::optional<engine::FileList> unwalked_;
  std::string first_path_;
  const query::Plan& plan_;
  const query::Setup& setup_;
  std::shared_ptr<const engine::Dialect> dialect_;
  std::set<std::tuple<std::uint64_t, std::uint64_t, std::string>> edited_;
  std::optional<query::Input> first_;
  std::unique_ptr<query::Inputs> index_;
  bool has_several_files_ = false;
};

class OneInput : public query::Inputs {
 public:
  explicit OneInput(query::Input input) : input_(std::move(input)) {}
  std::optional<query::Input> next() override { return std::exchange(input_, std::nullopt); }
  bool is_empty() const override { return !input_; }

 private:
  std::optional<query::Input> input_;
};

}  // namespace

Session::Session(const Query& query, query::Setup setup, query::Collector* collector,
                 const query::RowWriterFactory& row_writers)
    : query_(query),
      setup_(std::move(setup)),
      dialect_(std::make_shared<const engine::Dialect>(engine::make_dialect(setup_.options.read))),
      own_collector_(collector == nullptr ? make_collector(Internals::program(query).plan, setup_.options, row_writers)
                                          : nullptr),
      collector_(collector == nullptr ? *own_collector_ : *collector) {
  setup_.sizes.awaits_line_end = collector_.needs.wants_records() || setup_.edits();
  setup_.sizes.keeps_prose = setup_.edits();
  setup_.sizes.keeps_source_bytes = setup_.sizes.awaits_line_end || setup_.options.report_rejects;
}

Session::Session(const Query& query, query::Setup setup, const std::vector<std::string>& paths, Handler& handler,
                 const query::RowWriterFactory& row_writers)
    : Session(query, std::move(setup), nullptr, row_writers) {
  start_on_paths(paths, handler);
}

Session::Session(query::Collector& collector, query::Setup setup, const std::vector<std::string>& paths,
                 Handler& handler)
    : Session(Internals::make_query({}, {}), std::move(setup), &collector) {
  start_on_paths(paths, handler);
}

void Session::start_on_paths(const std::vector<std::string>& paths, Handler& handler) {
  const Report report = setup_.options.report;
  for (const std::string& path : paths) {
    if (report == Report::edited_input && engine::is_folder(path))
      throw OptionError("to edit a folder takes -i, or --diff to see what would change", {path});
    if (report == Report::edits_in_place && path == "-")
      throw OptionError("-i replaces files, and standard input is none");
  }
  auto inputs = std::make_unique<PathInputs>(paths, Internals::program(query_).plan, setup_, dialect_);
  has_several_files_ = inputs->has_several_files();
  start(std::move(inputs), handler);
}

Session::Session(const Query& query, query::Setup setup, const std::shared_ptr<const query::IndexFile>& index,
                 Handler& handler, bool warns_if_stale)
    : Session(query, std::move(setup), nullptr) {
  if (query.has_edits()) throw OptionError(kNoEditsOnIndex, {index->path()});
  has_several_files_ = names_several_files(index->catalog());
  try {
    start(query::index_inputs(index, Internals::program(query).plan, setup_.options, *dialect_, warns_if_stale),
          handler);
  } catch (const engine::ReadError& error) {
    throw OptionError(error.what(), {index->path()});
  }
}

Session::Session(const Query& query, query::Setup setup, std::shared_ptr<engine::FedSource> source,
                 const std::string& name, Handler& handler)
    : Session(query, std::move(setup), nullptr) {
  if (setup_.options.report == Report::edits_in_place) throw OptionError("only files can be edited in place");
  auto pieces =
      engine::make_source([source = std::move(source)] { return source; }, name, setup_.options.read, setup_.sizes);
  start(std::make_unique<OneInput>(query::Input{name, std::move(pieces), dialect_, {}, true}), handler);
}

void Session::start(std::unique_ptr<query::Inputs> inputs, Handler& handler) {
  inputs_ = std::move(inputs);
  const SearchOptions& options = setup_.options;
  if (options.hints != Hints::never && options.report != Report::remaining_records && options.max_per_file != 0U)
    hinter_ = std::make_unique<query::Hinter>(Internals::program(query_), options);
  pipeline_.emplace(query::SearchContext{Internals::program(query_), setup_, collector_, hinter_.get()},
                    Internals::workers(query_), *inputs_, handler);
}

Totals Session::run() {
  while (pipeline_->step()) {
  }
  return totals();
}

}  // namespace barq::front
