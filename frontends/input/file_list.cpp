#include "frontends/input/file_list.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <re2/re2.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "frontends/files/file.hpp"

namespace barq::front {
namespace {

std::string glob_to_regex(std::string_view glob) {
  std::string regex = glob.substr(0, glob.size() - 1).find('/') == std::string_view::npos ? "(?:.*/)?" : "";
  if (glob.starts_with("./")) glob.remove_prefix(1);
  if (glob.starts_with('/')) glob.remove_prefix(1);
  if (glob.ends_with('/')) glob.remove_suffix(1);
  int braces = 0;
  for (std::size_t at = 0; at < glob.size(); ++at) {
    const std::string_view rest = glob.substr(at);
    const char c = glob[at];
    if (rest.starts_with("**")) {
      regex += rest.starts_with("**/") ? "(?:.*/)?" : ".*";
      at += rest.starts_with("**/") ? 2U : 1U;
    } else if (c == '*' || c == '?') {
      regex += c == '*' ? "[^/]*" : "[^/]";
    } else if (c == '[') {
      std::string set(rest.substr(0, rest.find(']', 2) + 1));
      at += set.size() - 1;
      if (set.empty()) return "[";
      if (set[1] == '!') set[1] = '^';
      regex += set;
    } else if (c == '{' || (braces > 0 && (c == ',' || c == '}'))) {
      braces += c == '{' ? 1 : c == '}' ? -1 : 0;
      regex += c == '{' ? "(?:" : c == ',' ? "|" : ")";
    } else {
      if (c == '\\' && rest.size() > 1) ++at;
      regex += re2::RE2::QuoteMeta(re2::StringPiece(&glob[at], 1));
    }
  }
  return regex;
}

}  // namespace

Globs::Globs(const std::vector<std::string>& globs) {
  for (std::string_view glob : globs) {
    const bool excludes = glob.starts_with('!');
    if (excludes) glob.remove_prefix(1);
    re2::RE2::Options options;
    options.set_log_errors(false);
    options.set_dot_nl(true);
    // File names need not be UTF-8.
    options.set_encoding(re2::RE2::Options::EncodingLatin1);
    auto regex = std::make_shared<const re2::RE2>(glob_to_regex(glob), options);
    if (glob.empty() || !regex->ok()) throw OptionError("bad glob '" + std::string(glob) + "'");
    globs_.push_back({std::move(regex), excludes, glob.substr(glob.rfind('/') + 1).starts_with('.')});
    has_choice_ = has_choice_ || !excludes;
  }
}

bool Globs::takes(std::string_view path, std::size_t root_size, bool is_folder) const {
  const bool is_hidden = path.substr(path.rfind('/') + 1).starts_with('.');
  for (auto glob = globs_.rbegin(); glob != globs_.rend(); ++glob) {
    const auto fits = [&](std::string_view text) {
      return re2::RE2::FullMatch({text.data(), text.size()}, *glob->regex);
    };
    if (fits(path.substr(root_size)) || fits(path)) return !glob->excludes && (!is_hidden || glob->names_hidden);
  }
  return !is_hidden && (is_folder || (!has_choice_ && format_by_extension(path) != Format::automatic));
}

std::string resolve(const std::string& base, const std::string& path) {
  return base.empty() || path.starts_with('/') || path == "-" ? path : base + "/" + path;
}

bool is_folder(const std::string& path) {
  struct stat status {};
  return path != "-" && ::stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

FileList::FileList(const std::vector<std::string>& paths, const std::vector<std::string>& globs, std::string base)
    : globs_(globs), base_(std::move(base)) {
  for (auto path = paths.rbegin(); path != paths.rend(); ++path) pending_.push_back({*path, 0});
  struct stat status {};
  if (::fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode)) output_ = {status.st_dev, status.st_ino};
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
      return ListedFile{std::move(entry.path), entry.root_size, {}};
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
  for (const dirent* found = nullptr; errno = 0, (found = ::readdir(listing.get())) != nullptr;) {
    const std::string_view name = found->d_name;
    if (name == "." || name == "..") continue;
    struct stat status {};
    const auto stat_entry = [&](int flags) {
      return ::fstatat(::dirfd(listing.get()), found->d_name, &status, flags) == 0;
    };
    const bool is_subfolder = found->d_type == DT_DIR || (found->d_type == DT_UNKNOWN &&
                                                          stat_entry(AT_SYMLINK_NOFOLLOW) && S_ISDIR(status.st_mode));
    std::string path = folder.path + found->d_name;
    if (!globs_.takes(path, folder.root_size, is_subfolder)) continue;
    if (output_ && found->d_ino == output_->second && stat_entry(0) && status.st_dev == output_->first) continue;
    // A link that leads nowhere is kept, so that opening it reports why.
    if (!is_subfolder && found->d_type != DT_REG && stat_entry(0) && !S_ISREG(status.st_mode)) continue;
    entries.push_back({is_subfolder ? path + "/" : std::move(path), folder.root_size});
  }
  if (errno != 0) throw_system_error();
  std::ranges::sort(entries, std::greater(), &Entry::path);
  std::ranges::move(entries, std::back_inserter(pending_));
}

}  // namespace barq::front
