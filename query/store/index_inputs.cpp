#include "query/store/index_inputs.hpp"

#include <algorithm>

#include "engine/io/encoding.hpp"
#include "engine/sources/file_list.hpp"
#include "query/store/segment_search.hpp"

namespace barq::query {
namespace {

// Keeps the work on the segments that are in use, and on the latest one.
class Searches {
 public:
  Searches(std::shared_ptr<const IndexFile> index, const Plan& plan)
      : index_(std::move(index)), plan_(plan), in_use_(index_->catalog().segments.size()) {}

  const IndexFile& index() const { return *index_; }

  std::shared_ptr<SegmentSearch> of(std::size_t segment) {
    const std::lock_guard lock(mutex_);
    auto search = in_use_[segment].lock();
    if (!search) search = std::make_shared<SegmentSearch>(index_, segment, plan_);
    in_use_[segment] = search;
    latest_ = search;
    return search;
  }

 private:
  std::shared_ptr<const IndexFile> index_;
  const Plan& plan_;
  std::mutex mutex_;
  // Guarded by the mutex.
  std::vector<std::weak_ptr<SegmentSearch>> in_use_;
  std::shared_ptr<SegmentSearch> latest_;
};

class IndexedPiece : public StoredPiece {
 public:
  IndexedPiece(std::shared_ptr<const PieceEntry> entry, std::shared_ptr<SegmentSearch> search)
      : entry_(std::move(entry)), search_(std::move(search)) {}

  const PieceCounts& counts() const override { return entry_->counts; }
  void load(engine::Piece& piece) const override { search_->load_text(*entry_, piece); }
  std::optional<std::uint64_t> count_hits(std::uint64_t most) const override { return search_->count(*entry_, most); }
  bool may_hold(const RequiredLiterals& literals) const override { return search_->may_hold(*entry_, literals); }

 private:
  std::shared_ptr<const PieceEntry> entry_;
  std::shared_ptr<SegmentSearch> search_;
};

class IndexedFile : public StoredSource {
 public:
  IndexedFile(const FileEntry& file, std::shared_ptr<Searches> searches)
      : file_(file), searches_(std::move(searches)) {}

  engine::Flow next(engine::Piece& piece) override {
    if (!pieces_)
      pieces_ = std::make_shared<const std::vector<PieceEntry>>(read_pieces(searches_->index().catalog(), file_));
    if (is_exhausted()) return engine::Flow::ended;
    piece = (*pieces_)[next_++].piece;
    return engine::Flow::more;
  }

  std::shared_ptr<StoredPiece> stored_piece() const override {
    const PieceEntry& entry = (*pieces_)[next_ - 1];
    return std::make_shared<IndexedPiece>(std::shared_ptr<const PieceEntry>(pieces_, &entry),
                                          searches_->of(entry.segment));
  }

  bool is_exhausted() const override { return pieces_ && next_ == pieces_->size(); }
  bool can_reread() const override { return true; }

  void reread(std::uint64_t offset, char* out, std::size_t size) const override {
    auto entry = std::ranges::partition_point(
        *pieces_, [&](const PieceEntry& one) { return one.piece.offset + one.counts.size <= offset; });
    for (std::size_t done = 0; done < size; ++entry) {
      engine::Piece piece;
      searches_->of(entry->segment)->load_text(*entry, piece);
      done += piece.text.copy(out + done, size - done, offset + done - entry->piece.offset);
    }
  }

 private:
  const FileEntry& file_;
  std::shared_ptr<Searches> searches_;
  std::shared_ptr<const std::vector<PieceEntry>> pieces_;
  std::size_t next_ = 0;
};

class IndexInputs : public Inputs {
 public:
  IndexInputs(std::shared_ptr<const IndexFile> index, const Plan& plan, const SearchOptions& options,
              bool warns_if_stale)
      : files_(index->catalog().files),
        dialect_(std::make_shared<const engine::Dialect>(index->catalog().dialect)),
        searches_(std::make_shared<Searches>(std::move(index), plan)),
        choice_(options.globs, searches_->index().catalog().names()),
        filters_(!options.globs.empty()),
        may_warn_(warns_if_stale) {}

  std::optional<Input> next() override {
    if (std::exchange(may_warn_, false)) {
      std::string warning = searches_->index().staleness();
      if (!warning.empty()) return Input{searches_->index().path(), nullptr, nullptr, std::move(warning)};
    }
    while (!is_empty()) {
      const FileEntry& file = files_[next_++];
      if (!is_taken(file)) continue;
      auto source = std::make_unique<IndexedFile>(file, searches_);
      const StoredSource* const stored_source = source.get();
      return Input{.name = file.path, .source = std::move(source), .dialect = dialect_, .stored_source = stored_source};
    }
    return std::nullopt;
  }

  bool is_empty() const override { return next_ == files_.size(); }

 private:
  // Tries the globs as a walk would, on the file and on each folder on the way to it.
  bool is_taken(const FileEntry& file) const {
    if (!filters_ || file.root_size == 0) return true;
    const std::string_view path = std::string_view(file.path).substr(file.root_size);
    for (std::size_t end = path.find('/'); end != std::string_view::npos; end = path.find('/', end + 1)) {
      if (!choice_.takes_folder(path.substr(0, end))) return false;
    }
    return choice_.trust_in(path) != engine::Trust::none;
  }

  const std::vector<FileEntry>& files_;
  std::shared_ptr<const engine::Dialect> dialect_;
  std::shared_ptr<Searches> searches_;
  engine::FileChoice choice_;
  bool filters_;
  bool may_warn_;
  std::size_t next_ = 0;
};

void require_same_reading(const Catalog& catalog, const SearchOptions& options, const engine::Dialect& dialect) {
  const ReadOptions& read = options.read;
  const auto refuse = [](const std::string& option, const std::string& how) {
    throw engine::ReadError(option + " is fixed when an index is built, and this one was built " + how);
  };
  if (read.keep_space != catalog.dialect.keep_space)
    refuse("--keep-space", read.keep_space ? "without it" : "with it: give it here too");
  if (read.strict && !catalog.dialect.strict) refuse("--strict", "without it");
  if (options.all_files && !catalog.all_files) refuse("--all", "without it");
  if (read.recover && !catalog.dialect.recover) refuse("--recover", "without it");
  if (!read.unpack.empty() && !std::ranges::is_permutation(read.unpack, catalog.dialect.unpack))
    refuse("--unpack", "otherwise");
  if (read.format != Format::automatic && read.format != catalog.format) refuse("--format", "otherwise");
  if (!read.encoding.empty() && !engine::is_same_encoding(read.encoding, catalog.encoding)) {
    refuse("--encoding", "otherwise");
  }
  if (dialect.dtd && dialect.dtd != catalog.dialect.dtd) refuse("--dtd", "otherwise");
}

}  // namespace

std::unique_ptr<Inputs> index_inputs(std::shared_ptr<const IndexFile> index, const Plan& plan,
                                     const SearchOptions& options, const engine::Dialect& dialect,
                                     bool warns_if_stale) {
  index->require_intact();
  require_same_reading(index->catalog(), options, dialect);
  return std::make_unique<IndexInputs>(std::move(index), plan, options, warns_if_stale);
}

}  // namespace barq::query
