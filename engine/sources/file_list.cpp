#include "engine/sources/file_list.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>

namespace barq::engine {

std::string resolve(const std::string& base, const std::string& path) {
  return base.empty() || path.starts_with('/') || path == "-" ? path : base + "/" + path;
}

bool is_folder(const std::string& path) {
  struct stat status {};
  return path != "-" && ::stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

std::string no_file_was_read(std::uint64_t files_passed_over, bool all_files) {
  std::string cause = "no file was read";
  if (files_passed_over > 0) cause += ", and " + std::to_string(files_passed_over) + " passed over";
  return cause + (all_files ? "" : "; --all judges every file by its content") +
         "; -g GLOB takes files by name, hidden ones too";
}

Trust FileChoice::trust_in(std::string_view path) const {
  const Globs::Verdict verdict = globs_.judge(path, false);
  if (verdict == Globs::Verdict::left_out) return Trust::none;
  if (names_ == Names::all)
    return path.ends_with(".barq") ? Trust::none : std::max(trust_by_name(path), Trust::by_content);
  if (verdict == Globs::Verdict::chosen) return Trust::whole;
  if (names_ == Names::of_format_1) return is_name_of_format_1(path) ? Trust::whole : Trust::none;
  return trust_by_name(path);
}

FileList::FileList(const std::vector<std::string>& paths, FileChoice choice, std::string base)
    : choice_(std::move(choice)), base_(std::move(base)), output_(FileId::of_regular_file(STDOUT_FILENO)) {
  for (auto path = paths.rbegin(); path != paths.rend(); ++path) pending_.push_back({*path, 0});
}

std::optional<ListedFile> FileList::next() {
  while (!pending_.empty()) {
    Entry entry = std::move(pending_.back());
    pending_.pop_back();
    if (entry.root_size == 0 && is_folder(resolve(base_, entry.path))) {
      if (!entry.path.ends_with('/')) entry.path += '/';
      entry.root_size = entry.path.size();
    }
    if (entry.root_size == 0 || !entry.path.ends_with('/'))
      return ListedFile{std::move(entry.path), entry.root_size, {}, entry.trust};
    try {
      list_folder(entry);
    } catch (const ReadError& error) {
      return ListedFile{std::move(entry.path), entry.root_size, error.what()};
    }
  }
  return std::nullopt;
}

void FileList::list_folder(const Entry& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(resolve(base_, folder.path).c_str()), ::closedir);
  if (!listing) throw_system_error();
  std::vector<Entry> entries;
  for (;;) {
    errno = 0;
    const dirent* const found = ::readdir(listing.get());
    if (found == nullptr) break;
    const std::string_view name = found->d_name;
    if (name == "." || name == "..") continue;
    struct stat status {};
    const auto stat_entry = [&](int flags) {
      return ::fstatat(::dirfd(listing.get()), found->d_name, &status, flags) == 0;
    };
    const bool is_subfolder = found->d_type == DT_DIR || (found->d_type == DT_UNKNOWN &&
                                                          stat_entry(AT_SYMLINK_NOFOLLOW) && S_ISDIR(status.st_mode));
    std::string path = folder.path + found->d_name;
    const std::string_view below_root = std::string_view(path).substr(folder.root_size);
    if (is_subfolder && !choice_.takes_folder(below_root)) continue;
    const Trust trust = is_subfolder ? Trust::whole : choice_.trust_in(below_root);
    if (trust == Trust::none) {
      ++files_left_out_;
      continue;
    }
    const bool may_be_output = output_ && (found->d_ino == output_->inode || found->d_type != DT_REG);
    if (may_be_output && FileId::of_regular_file(resolve(base_, path)) == output_) continue;
    // A link that leads nowhere is kept, so that opening it reports why.
    if (!is_subfolder && found->d_type != DT_REG && stat_entry(0) && !S_ISREG(status.st_mode)) continue;
    entries.push_back({is_subfolder ? path + "/" : std::move(path), folder.root_size, trust});
  }
  if (errno != 0) throw_system_error();
  std::ranges::sort(entries, std::greater(), &Entry::path);
  std::ranges::move(entries, std::back_inserter(pending_));
}

}  // namespace barq::engine
