// From the paths that the user names to the files that are read, in order.
#pragma once

#include <barq/query.hpp>
#include <optional>
#include <string>
#include <vector>

#include "frontends/files/file.hpp"
#include "frontends/input/globs.hpp"

namespace barq::front {

struct ListedFile {
  std::string path;
  std::size_t root_size = 0;  // 0 if the user named the file itself.
  std::string error;          // Set for a folder that cannot be listed.
};

// Relative paths are taken from `base`, or from the working folder if that is empty.
std::string resolve(const std::string& base, const std::string& path);

// Walks lazily, in the byte order of the paths. Links to folders are followed only if the user named them.
class FileList {
 public:
  FileList(const std::vector<std::string>& paths, const std::vector<std::string>& globs, std::string base = {});

  std::optional<ListedFile> next();
  bool is_empty() const { return pending_.empty(); }

 private:
  struct Entry {
    std::string path;  // A folder's ends in a slash, which also makes it sort as its files do.
    std::size_t root_size;
  };

  void list_folder(const Entry& folder);

  Globs globs_;
  std::string base_;
  std::vector<Entry> pending_;    // The next one is last.
  std::optional<FileId> output_;  // Where standard output goes. A walk leaves that file out.
};

bool is_folder(const std::string& path);

}  // namespace barq::front
