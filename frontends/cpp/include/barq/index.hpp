// Building and opening index files. These throw IndexError or OptionError.
#pragma once

#include <barq/search.hpp>
#include <functional>

namespace barq {

struct IndexOptions {
  ReadOptions read = {};
  std::vector<std::string> globs = {};
  bool compact = false;
  unsigned threads = 0;
  // Called now and then, on the calling thread, with the bytes read so far. If it throws, nothing is published.
  std::function<void(std::uint64_t)> on_progress = {};
  bool all_files = false;  // As in SearchOptions.
};

struct IndexInfo {
  std::uint32_t version = 0;
  bool compact = false;
  bool keep_space = false;
  std::vector<std::string> paths;  // As they were given when it was built.
  std::uint64_t files = 0;
  std::uint64_t segments = 0;
  std::uint64_t reused_segments = 0;  // Those that the last update kept.
  std::uint64_t nodes = 0;
  std::uint64_t source_bytes = 0;
  std::uint64_t index_bytes = 0;
};

// A mapped index file. It is cheap to copy, and any number of threads may search it at once. It stays valid when the
// file is replaced or removed, and gives errors once it is written over. For that, opening the first one installs a
// handler for SIGBUS, which passes on the faults that are not its own.
class BARQ_API Index {
 public:
  static Index open(const std::string& path);

  // Faults in the sources go to the handler's on_error once the index is published. They are part of it: a search
  // reports them again, as a scan would.
  static Index build(const std::string& path, const std::vector<std::string>& sources, Handler& handler,
                     const IndexOptions& options = {});

  // Reads what is new or changed under the paths that it was built from. Of the options, only `threads` and
  // `on_progress` count.
  static Index update(const std::string& path, Handler& handler, const IndexOptions& options = {});

  IndexInfo info() const;

  // Reads all of it, and throws at the first damage.
  void verify() const;

 private:
  friend struct Internals;
  struct Opened;
  explicit Index(std::shared_ptr<const Opened> opened) : opened_(std::move(opened)) {}

  std::shared_ptr<const Opened> opened_;
};

}  // namespace barq
