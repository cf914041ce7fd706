#include "query/store/builder.hpp"

#include <filesystem>
#include <future>
#include <unordered_map>

#include "engine/sources/file_list.hpp"
#include "engine/sources/source.hpp"
#include "query/run/nesting.hpp"
#include "query/run/processors.hpp"
#include "query/run/progress_meter.hpp"
#include "query/store/index_file.hpp"
#include "query/store/publisher.hpp"
#include "query/store/segment_builder.hpp"

namespace barq::query {
namespace {

constexpr unsigned kMostThreads = 4;  // This default keeps the memory under 1 GB, even for the densest text.
constexpr std::size_t kMostPiecesInSegment = 1 << 14;

// This thread cuts the files into batches, and others turn the batches into segments.
class Builder {
 public:
  Builder(Publisher& publisher, Catalog catalog, const IndexOptions& options, const IndexSizes& sizes,
          const ReportProgress& report_progress, const engine::FileList& files)
      : publisher_(publisher),
        catalog_(std::move(catalog)),
        dialect_(std::make_shared<const engine::Dialect>(catalog_.dialect)),
        report_progress_(report_progress),
        progress_(files),
        sizes_(sizes),
        threads_(options.threads > 0 ? thread_count(options.threads) : std::min(thread_count(0), kMostThreads)) {
    publisher.append(std::string(kHeaderSize, '\0'));
  }

  // A segment holds whole files or a part of one file, so that a change to one file spoils few segments.
  void add_file(const engine::ListedFile& file) {
    const std::string path = engine::resolve(catalog_.base, file.path);
    const std::size_t number = catalog_.files.size();
    const Stamp stamp = Stamp::of(path);
    catalog_.files.push_back({file.path, file.root_size, stamp, {}});
    if (batch_.text.size() + stamp.size > sizes_.segment || batch_.items.size() >= kMostPiecesInSegment) submit();
    const auto source = file.error.empty()
                            ? engine::make_file_source(path, catalog_.read_options(), sizes_.pieces, file.trust)
                            : engine::make_failed_source(file.error);
    Nesting nesting;
    bool is_split = false;
    for (engine::Flow flow = engine::Flow::more; flow != engine::Flow::ended;) {
      Job job;
      job.dialect = dialect_;
      flow = source->next(job.piece);
      progress_.add_text(job.piece.text.size(), source->position());
      if (report_progress_) report_progress_(progress_);
      if (flow != engine::Flow::more) continue;
      if (batch_.text.size() >= sizes_.segment) {
        submit();
        is_split = true;
      }
      nesting.place(job, readers_);
      if (batch_.items.empty()) batch_.text.reserve(sizes_.segment + 2 * sizes_.pieces.whole_value);
      batch_.add(number, std::move(job));
    }
    if (is_split) submit();
    progress_.end_file();
  }

  void keep_file(const FileEntry& file, const IndexFile& old) {
    progress_.end_file();
    catalog_.files.push_back({file.path, file.root_size, file.stamp, {}});
    for (PieceEntry& piece : read_pieces(old.catalog(), file)) {
      const auto [kept, is_new] = kept_segments_.try_emplace(piece.segment, catalog_.segments.size());
      if (is_new) {
        reporting_damage([&] { old.segment_bytes(piece.segment).check_all(); });
        const SegmentEntry& entry = old.catalog().segments[piece.segment];
        old.reading([&] { append_segment(entry, old.bytes().substr(entry.bytes.offset, entry.bytes.size)); });
      }
      piece.segment = kept->second;
      append_piece(catalog_.files.back(), piece);
    }
  }

  void finish() {
    submit();
    while (!building_.empty()) collect();
    catalog_.reused_segments = kept_segments_.size();
    const std::string bytes = write_catalog(catalog_);
    const std::string header = write_header(publisher_.size(), bytes);
    publisher_.append(bytes);
    publisher_.publish(header);
  }

 private:
  void submit() {
    if (batch_.items.empty()) return;
    if (building_.size() == threads_) collect();
    const auto policy = threads_ > 1 ? std::launch::async | std::launch::deferred : std::launch::deferred;
    building_.push_back(std::async(policy, build_segment, std::exchange(batch_, {}), catalog_.compact));
  }

  void collect() {
    BuiltSegment segment = building_.front().get();
    building_.pop_front();
    for (auto& [file, piece] : segment.pieces) {
      piece.segment = static_cast<std::uint32_t>(catalog_.segments.size());
      append_piece(catalog_.files[file], piece);
    }
    append_segment(segment.entry, segment.bytes);
  }

  void append_segment(SegmentEntry entry, std::string_view bytes) {
    entry.bytes = {publisher_.size(), bytes.size()};
    catalog_.segments.push_back(entry);
    publisher_.append(bytes);
  }

  Publisher& publisher_;
  Catalog catalog_;
  std::shared_ptr<const engine::Dialect> dialect_;
  const ReportProgress& report_progress_;
  ProgressMeter progress_;
  IndexSizes sizes_;
  unsigned threads_;
  Readers readers_;
  Batch batch_;
  std::unordered_map<std::uint32_t, std::uint32_t> kept_segments_;
  // This member is the last, so that the tasks end before the members that they use are destroyed.
  std::deque<std::future<BuiltSegment>> building_;
};

// A path that the user named, and that is gone, counts as deleted.
engine::FileList walk_of_sources(const Catalog& catalog) {
  const auto is_gone = [&](const std::string& path) {
    return Stamp::of(engine::resolve(catalog.base, path)).state == Stamp::State::missing;
  };
  std::vector<std::string> paths = catalog.paths;
  std::erase_if(paths, is_gone);
  if (paths.empty()) throw engine::ReadError("none of its sources is left, and updating would empty it");
  return {paths, {catalog.globs, catalog.names()}, catalog.base};
}

// The old files whose pieces can stay: unchanged, and sharing no segment with one that must go.
std::unordered_map<std::string_view, const FileEntry*> files_to_keep(const Catalog& old,
                                                                     const std::vector<engine::ListedFile>& sources) {
  std::unordered_map<std::string_view, const FileEntry*> kept;
  for (const engine::ListedFile& file : sources) kept[file.path] = nullptr;
  std::vector<bool> is_spoilt(old.segments.size());
  // A file that must go spoils its segments, and so the other files in them.
  for (bool spreads = true; spreads;) {
    spreads = false;
    for (const FileEntry& file : old.files) {
      const auto entry = kept.find(file.path);
      const std::vector<PieceEntry> pieces = read_pieces(old, file);
      const bool stays = entry != kept.end() &&
                         (entry->second == &file || file.stamp == Stamp::of(engine::resolve(old.base, file.path))) &&
                         std::ranges::none_of(pieces, [&](const PieceEntry& piece) {
                           return is_spoilt[piece.segment] || piece.piece.type == engine::Piece::Type::failed;
                         });
      if (entry != kept.end()) entry->second = stays ? &file : nullptr;
      for (const PieceEntry& piece : pieces) {
        if (stays || is_spoilt[piece.segment]) continue;
        is_spoilt[piece.segment] = true;
        spreads = true;
      }
    }
  }
  return kept;
}

}  // namespace

void build_index(const std::string& path, const std::vector<std::string>& sources, const IndexOptions& options,
                 const IndexSizes& sizes, const ReportProgress& report_progress) {
  Catalog catalog;
  catalog.compact = options.compact;
  catalog.format = options.read.format;
  catalog.encoding = options.read.encoding;
  catalog.dialect = engine::make_dialect(options.read);
  catalog.paths = sources;
  catalog.globs = options.globs;
  catalog.all_files = options.all_files;
  std::error_code ignored;
  catalog.base = std::filesystem::current_path(ignored);
  // A mistyped path must not replace a good index with an empty one.
  for (const std::string& source : sources) {
    if (Stamp::of(source).state == Stamp::State::missing) engine::throw_system_error("cannot index " + source);
    if (looks_like_index(source)) throw engine::ReadError("cannot index " + source + ", which is an index");
  }
  engine::FileList list(sources, {catalog.globs, catalog.names()});
  Publisher publisher(path);
  Builder builder(publisher, std::move(catalog), options, sizes, report_progress, list);
  while (const auto file = list.next()) builder.add_file(*file);
  builder.finish();
}

void update_index(const std::string& path, const IndexOptions& options, const IndexSizes& sizes,
                  const ReportProgress& report_progress) {
  Publisher publisher(path);
  const IndexFile old(path);
  const Catalog& before = old.catalog();
  for (const FileEntry& file : before.files) {
    if (file.stamp.state == Stamp::State::stream && file.root_size == 0) {
      throw engine::ReadError("it was built from " + file.path + ", which cannot be read again");
    }
  }
  Catalog catalog = before;
  catalog.version = kIndexVersion;
  catalog.dialect.is_format_1 = false;
  catalog.segments.clear();
  catalog.files.clear();
  const engine::FileList walk = walk_of_sources(catalog);
  std::vector<engine::ListedFile> sources;
  for (engine::FileList list = walk; auto file = list.next();) sources.push_back(std::move(*file));
  // The segments of an earlier format were read by other rules, so all is read again.
  std::unordered_map<std::string_view, const FileEntry*> kept;
  if (before.version == kIndexVersion) kept = files_to_keep(before, sources);
  Builder builder(publisher, std::move(catalog), options, sizes, report_progress, walk);
  for (const engine::ListedFile& file : sources) {
    const FileEntry* entry = kept[file.path];
    if (entry != nullptr) {
      builder.keep_file(*entry, old);
    } else {
      builder.add_file(file);
    }
  }
  builder.finish();
}

}  // namespace barq::query
