// From the paths that the user names to the files that are read, in order.
#pragma once

#include <barq/query.hpp>
#include <optional>
#include <string>
#include <vector>

#include "engine/io/file.hpp"
#include "engine/sources/extensions.hpp"
#include "engine/sources/globs.hpp"

namespace barq::engine {

struct ListedFile {
  std::string path;
  std::size_t root_size = 0;  // This much of the path is the folder that the user named, or 0 if the file was named.
  std::string error;          // Only a folder that cannot be listed has an error.
  Trust trust = Trust::whole;
};

// Which files a walk takes.
class FileChoice {
 public:
  enum class Names : std::uint8_t { usual, all, of_format_1 };

  // Throws OptionError.
  FileChoice(const std::vector<std::string>& globs, Names names) : globs_(globs), names_(names) {}

  // `path` starts below the folder that the user named.
  bool takes_folder(std::string_view path) const { return globs_.judge(path, true) == Globs::Verdict::chosen; }
  Trust trust_in(std::string_view path) const;

 private:
  Globs globs_;
  Names names_;
};

// Relative paths are taken from `base`, or from the working folder if that is empty.
std::string resolve(const std::string& base, const std::string& path);

// Walks lazily, in the byte order of the paths. Links to folders are followed only if the user named them.
class FileList {
 public:
  FileList(const std::vector<std::string>& paths, FileChoice choice, std::string base = {});

  std::optional<ListedFile> next();
  std::string resolved(const ListedFile& file) const { return resolve(base_, file.path); }
  bool is_empty() const { return pending_.empty(); }
  // Counts the files left out in the folders that have been listed so far.
  std::uint64_t files_left_out() const { return files_left_out_; }

 private:
  struct Entry {
    std::string path;  // A folder's path ends in a slash, which also makes it sort as its files do.
    std::size_t root_size;
    Trust trust = Trust::whole;
  };

  void list_folder(const Entry& folder);

  FileChoice choice_;
  std::uint64_t files_left_out_ = 0;
  std::string base_;
  std::vector<Entry> pending_;    // The next entry is the last in the list.
  std::optional<FileId> output_;  // Where standard output goes. A walk leaves that file out.
};

bool is_folder(const std::string& path);

// The warning for a walk that has found nothing to read.
std::string no_file_was_read(std::uint64_t files_passed_over, bool all_files);

}  // namespace barq::engine
