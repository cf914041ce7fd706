#include "engine/io/draft.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <random>

namespace barq::engine {
namespace {

// The errors include those of a file system without owners or modes, and of an owner that this process cannot name.
bool is_not_permitted(int error) { return error == EPERM || error == EINVAL || error == ENOTSUP || error == ENOSYS; }

// Access control lists are extended attributes too.
void copy_extended_attributes(const File& from, const File& to) {
  constexpr std::size_t kLargest = 1 << 16;
  if (::flistxattr(from.descriptor(), nullptr, 0) <= 0) return;
  std::string names(kLargest, '\0');
  std::string value(kLargest, '\0');
  const char* const end = names.data() + std::max<ssize_t>(::flistxattr(from.descriptor(), names.data(), kLargest), 0);
  for (const char* name = names.data(); name < end; name += std::strlen(name) + 1) {
    const ssize_t size = ::fgetxattr(from.descriptor(), name, value.data(), kLargest);
    if (size >= 0 && ::fsetxattr(to.descriptor(), name, value.data(), static_cast<std::size_t>(size), 0) != 0 &&
        errno != EACCES && !is_not_permitted(errno))
      throw_system_error("cannot keep its extended attributes");
  }
}

}  // namespace

std::string real_path(const std::string& path) {
  std::error_code missing;
  const std::filesystem::path real = std::filesystem::canonical(path, missing);
  return missing ? path : real.string();
}

Draft::Draft(std::string target, unsigned mode)
    : target_(std::move(target)), folder_(std::filesystem::path(target_).parent_path()) {
  if (folder_.empty()) folder_ = ".";
#if defined(O_TMPFILE)
  if (::access("/proc/self/fd", X_OK) == 0)
    file_ = File(::open(folder_.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode));
#endif
  if (file_.is_open()) return;
  const std::string name = new_name();
  file_ = File(::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode));
  if (!file_.is_open()) throw_system_error("cannot write");
  name_ = name;
}

Draft::~Draft() {
  if (!name_.empty()) ::unlink(name_.c_str());
}

std::string Draft::new_name() const { return folder_ + "/.barq-draft-" + std::to_string(std::random_device()()); }

// Only a privileged process may give a file away. Any other keeps the group if it is a member, as editors do.
bool Draft::take_over_from(const File& old) const {
  struct stat status {};
  if (::fstat(old.descriptor(), &status) != 0) throw_system_error("cannot write");
  const auto give_to = [&](uid_t owner) {
    if (::fchown(file_.descriptor(), owner, status.st_gid) == 0) return true;
    if (!is_not_permitted(errno)) throw_system_error("cannot keep its owner");
    return false;
  };
  const bool keeps_owner = give_to(status.st_uid);
  if (!keeps_owner) give_to(static_cast<uid_t>(-1));
  copy_extended_attributes(old, file_);
  if (::fchmod(file_.descriptor(), status.st_mode & (keeps_owner ? 07777 : 0777)) != 0 && !is_not_permitted(errno))
    throw_system_error("cannot keep its mode");
  return keeps_owner;
}

void Draft::sync() const {
  if (::fsync(file_.descriptor()) != 0) throw_system_error("cannot write");
}

void Draft::put_in_place() {
  if (name_.empty()) {
    const std::string name = new_name();
    const std::string handle = "/proc/self/fd/" + std::to_string(file_.descriptor());
    if (::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
      throw_system_error("cannot write");
    name_ = name;
  }
  file_.close();
  if (::rename(name_.c_str(), target_.c_str()) != 0) throw_system_error("cannot write");
  name_.clear();
  const File folder(::open(folder_.c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.is_open()) ::fsync(folder.descriptor());
}

}  // namespace barq::engine
