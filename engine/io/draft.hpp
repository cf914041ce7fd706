// Replacing a file whole, or not at all.
//
// The new text goes to a draft in the same folder, which is synced and then renamed over the target. Where the file
// system allows it, the draft has no name until just before that, so not even a kill leaves it behind.
#pragma once

#include "engine/io/file.hpp"

namespace barq::engine {

// A draft's calls throw ReadError.
class Draft {
 public:
  // The target is no symbolic link, and need not exist. The umask applies to the mode.
  Draft(std::string target, unsigned mode);
  ~Draft();
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  const File& file() const { return file_; }

  // Takes the old file's owner, mode and extended attributes, as far as this process may. Returns false if the owner
  // could not be kept.
  bool take_over_from(const File& old) const;
  // `sync` and then `put_in_place` are the last calls.
  void sync() const;
  void put_in_place();

 private:
  std::string new_name() const;

  std::string target_;
  std::string folder_;
  File file_;
  std::string name_;  // The name is empty while the draft has none.
};

// Follows all symbolic links. A path that leads nowhere stays as it is.
std::string real_path(const std::string& path);

}  // namespace barq::engine
