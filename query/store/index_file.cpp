#include "query/store/index_file.hpp"

#include <algorithm>
#include <filesystem>
#include <unordered_map>

#include "engine/sources/file_list.hpp"
#include "engine/sources/source.hpp"

namespace barq::query {

bool looks_like_index(const std::string& path) {
  if (path.ends_with(".barq")) return true;
  if (format_by_extension(path) != Format::automatic || Stamp::of(path).size < engine::kIndexMagic.size()) return false;
  try {
    return starts_as_index(engine::File::open(path));
  } catch (const engine::ReadError&) {
    return false;  // Reading it as a document will tell why.
  }
}

IndexFile::IndexFile(const std::string& path) : path_(path) {
  engine::File file = engine::File::open(path);
  if (!engine::FileStamp::of(file)) throw engine::ReadError("an index must be a regular file");
  bytes_ = mapping_.emplace(std::move(file)).bytes();
  reading([&] { load(); });
}

void IndexFile::require_intact() const {
  if (mapping_ && !mapping_->is_intact())
    throw engine::ReadError("the index was written over while it was open; open it again");
}

IndexFile::IndexFile(std::string name, std::string_view bytes) : path_(std::move(name)), bytes_(bytes) { load(); }

void IndexFile::load() {
  catalog_ = reporting_damage([&] { return read_catalog(bytes_); });
  for (const SegmentEntry& segment : catalog_.segments)
    segments_.emplace_back(bytes_.substr(segment.bytes.offset, segment.bytes.size));
}

void IndexFile::verify() const {
  reading([&] {
    for (const engine::CheckedBytes& segment : segments_) segment.check_all();
  });
}

// This walk can take as long as the search itself. It mostly gives the same files in the same order as the catalog has,
// so names are looked up only from the first difference on.
std::string IndexFile::staleness() const {
  std::error_code ignored;
  const std::string base = std::filesystem::current_path(ignored) == catalog_.base ? "" : catalog_.base;
  std::size_t present = 0;
  std::size_t differing = 0;
  std::string example;
  const auto note = [&](std::string_view path, std::string_view what) {
    if (differing == 0) example.append(path).append(what);
    ++differing;
  };
  std::span<const FileEntry> unseen = catalog_.files;
  std::unordered_map<std::string, Stamp> others;
  std::vector<std::string> others_in_order;
  engine::FileList list(catalog_.paths, {catalog_.globs, catalog_.names()}, base);
  while (const auto file = list.next()) {
    const Stamp stamp = Stamp::of(engine::resolve(base, file->path));
    if (stamp.state != Stamp::State::missing) ++present;
    if (others.empty() && !unseen.empty() && unseen[0].path == file->path && unseen[0].stamp == stamp) {
      unseen = unseen.subspan(1);
    } else if (stamp.state != Stamp::State::missing && others.emplace(file->path, stamp).second) {
      others_in_order.push_back(file->path);
    }
  }
  std::unordered_map<std::string_view, Stamp> indexed;
  for (const FileEntry& file : others.empty() ? std::span<const FileEntry>() : catalog_.files)
    indexed[file.path] = file.stamp;
  for (const std::string& path : others_in_order) {
    const auto entry = indexed.find(path);
    if (entry == indexed.end()) note(path, " is new");
    if (entry != indexed.end() && entry->second != others[path]) note(path, " has changed");
  }
  for (const FileEntry& file : unseen) {
    if (file.stamp.state == Stamp::State::regular && !others.contains(file.path)) note(file.path, " is gone");
  }
  if (present == 0 || differing == 0) return {};
  if (differing > 1) example += " and " + std::to_string(differing - 1) + " more differ";
  return "the index is out of date: " + example + "; run barq index --update";
}

void IndexFile::with_tree_index(std::size_t segment, engine::IndexKind kind,
                                const std::function<std::unique_ptr<engine::TreeIndex>()>& make,
                                const std::function<void(engine::TreeIndex&)>& use) const {
  constexpr std::size_t kMostKept = 16;
  const std::lock_guard lock(mutex_);
  const std::pair key(segment, kind);
  if (!tree_indexes_.contains(key)) {
    // Searches go through the segments in order, so it is best to keep the first ones and let one slot take the rest.
    if (tree_indexes_.size() == kMostKept) tree_indexes_.erase(std::prev(tree_indexes_.end()));
    tree_indexes_.emplace(key, make());
  }
  use(*tree_indexes_[key]);
}

}  // namespace barq::query
