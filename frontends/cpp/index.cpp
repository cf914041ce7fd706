#include <algorithm>

#include "frontends/cpp/session.hpp"
#include "query/store/builder.hpp"

namespace barq {
namespace {

template <class Task>
auto about_index(const std::string& path, const Task& task) {
  try {
    return task();
  } catch (const engine::ReadError& error) {
    throw IndexError(error.what(), {path});
  } catch (const std::bad_alloc&) {
    throw IndexError("out of memory", {path});
  }
}

// The handler is told of progress as in a search. The options have an older callback, which is given only the bytes.
query::ReportProgress progress_to(Handler& handler, const IndexOptions& options) {
  return [&](Progress& progress) {
    if (options.on_progress) options.on_progress(progress.bytes());
    handler.on_progress(progress);
  };
}

// A file that was passed over for its content is listed too, so that a change to it is seen.
std::size_t count_read_files(const query::Catalog& catalog) {
  return static_cast<std::size_t>(
      std::ranges::count_if(catalog.files, [](const query::FileEntry& file) { return !file.pieces.empty(); }));
}

// A search without rules reads only the pieces that have problems.
Index reporting_problems(const std::string& path, Handler& handler) {
  Index index = Index::open(path);
  const auto file = Internals::file(index);
  if (count_read_files(file->catalog()) == 0) {
    handler.on_warning(InputError(engine::no_file_was_read(0, file->catalog().all_files), {path}));
  }
  const auto has_problems = [&](const query::FileEntry& source) {
    return std::ranges::any_of(read_pieces(file->catalog(), source), &query::PieceEntry::has_problems);
  };
  if (std::ranges::none_of(file->catalog().files, has_problems)) return index;
  const SearchOptions options{.read = {.keep_space = file->catalog().dialect.keep_space}, .report = Report::counts};
  front::Session(Internals::make_query({}, {}), {options}, file, handler, false).run();
  return index;
}

}  // namespace

Index Index::open(const std::string& path) {
  return Index(about_index(path, [&] { return std::make_shared<const Opened>(path); }));
}

Index Index::build(const std::string& path, const std::vector<std::string>& sources, Handler& handler,
                   const IndexOptions& options) {
  if (path.empty() || path == "-") throw OptionError("an index must be written to a file");
  about_index(path, [&] { query::build_index(path, sources, options, {}, progress_to(handler, options)); });
  return reporting_problems(path, handler);
}

Index Index::update(const std::string& path, Handler& handler, const IndexOptions& options) {
  about_index(path, [&] { query::update_index(path, options, {}, progress_to(handler, options)); });
  return reporting_problems(path, handler);
}

IndexInfo Index::info() const {
  const query::Catalog& catalog = opened_->catalog();
  IndexInfo info{.version = catalog.version,
                 .compact = catalog.compact,
                 .keep_space = catalog.dialect.keep_space,
                 .paths = catalog.paths,
                 .files = count_read_files(catalog),
                 .segments = catalog.segments.size(),
                 .reused_segments = catalog.reused_segments,
                 .index_bytes = opened_->bytes().size()};
  for (const query::SegmentEntry& segment : catalog.segments) info.nodes += segment.nodes;
  for (const query::FileEntry& file : catalog.files) {
    for (const auto& piece : about_index(opened_->path(), [&] { return read_pieces(catalog, file); }))
      info.source_bytes += piece.counts.size;
  }
  return info;
}

void Index::verify() const {
  about_index(opened_->path(), [&] { opened_->verify(); });
}

}  // namespace barq
