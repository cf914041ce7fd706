// An open index file.
//
// An index holds the pieces of its sources, just as a scan would cut them, in *segments* of some 8 MB of text. A
// segment has each piece twice: as compressed text, and as trees, in which every label is a number from the segment's
// dictionary. The catalog lists the files, their pieces, and where each lies.
//
// A search goes through the pieces as a scan does (index_inputs.hpp), and asks of each only how many hits it holds
// (segment_search.hpp). That is answered from the trees, mostly without looking at them: a literal that is not in the
// dictionary rules out the whole segment, and the suffix array tells where the others are (lookup.hpp). A piece is
// expanded only if its hits are to be reported, and then goes to an ordinary worker. So an index can make a search
// faster, but has no way to make its output differ.
//
// The file is mapped, and each page is checked against its checksum when it is first touched.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <mutex>

#include "engine/index/checked_bytes.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/mapping.hpp"
#include "engine/papers/tree_index.hpp"
#include "query/store/catalog.hpp"

namespace barq::query {

// Runs `task`, and reports damage in the same way wherever it is found.
template <class Task>
auto reporting_damage(const Task& task) {
  try {
    return task();
  } catch (const engine::Damaged& damage) {
    engine::throw_damaged(damage.what());
  }
}

// Whether a file that the user named should be opened as an index.
bool looks_like_index(const std::string& path);

// Any number of threads may use an index file at once.
class IndexFile {
 public:
  // These throw ReadError.
  explicit IndexFile(const std::string& path);
  IndexFile(std::string name, std::string_view bytes);  // The bytes must outlive the index.

  const std::string& path() const { return path_; }
  std::string_view bytes() const { return bytes_; }
  const Catalog& catalog() const { return catalog_; }
  const engine::CheckedBytes& segment_bytes(std::size_t segment) const { return segments_[segment]; }

  void verify() const;

  // Throws ReadError if the file has been written over. Then all that was read from it is void.
  void require_intact() const;
  // Runs a task that reads the index, with that check afterwards.
  template <class Task>
  void reading(const Task& task) const {
    try {
      reporting_damage(task);
    } catch (const engine::ReadError&) {
      require_intact();
      throw;
    }
    require_intact();
  }

  // A warning about sources that have changed, or an empty text. If all are gone, the index is meant to stand alone.
  std::string staleness() const;

  // Calls `use` with an index of a segment in memory, which `make` makes unless an earlier query did.
  void with_tree_index(std::size_t segment, engine::IndexKind kind,
                       const std::function<std::unique_ptr<engine::TreeIndex>()>& make,
                       const std::function<void(engine::TreeIndex&)>& use) const;

 private:
  void load();

  std::string path_;
  std::optional<engine::Mapping> mapping_;
  std::string_view bytes_;
  Catalog catalog_;
  std::deque<engine::CheckedBytes> segments_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::size_t, engine::IndexKind>, std::unique_ptr<engine::TreeIndex>>
      tree_indexes_;  // Guarded by the mutex.
};

}  // namespace barq::query
