#include "frontends/index/publisher.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>

#include "frontends/index/catalog.hpp"

namespace barq::front {
namespace {

// Also on a file system that has no owners or modes, or for an owner that this process cannot name.
bool is_not_permitted(int error) { return error == EPERM || error == EINVAL || error == ENOTSUP || error == ENOSYS; }

// NFS grants an exclusive lock only on a file that is open for writing. A read-only index can still be replaced.
File open_for_locking(const std::string& path) {
  File file(::open(path.c_str(), O_RDWR | O_CLOEXEC));
  return file.is_open() ? std::move(file) : File::open(path);
}

}  // namespace

Publisher::Publisher(std::string target) : target_(std::move(target)) {
  std::error_code missing;
  if (const auto real = std::filesystem::canonical(target_, missing); !missing) target_ = real;
  folder_ = std::filesystem::path(target_).parent_path();
  if (folder_.empty()) folder_ = ".";
  lock_target();
#if defined(O_TMPFILE)
  if (::access("/proc/self/fd", X_OK) == 0)
    draft_ = File(::open(folder_.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
#endif
  if (draft_.is_open()) return;
  const std::string name = new_draft_name();
  draft_ = File(::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
  if (!draft_.is_open()) throw_system_error("cannot write");
  draft_name_ = name;
}

Publisher::~Publisher() {
  if (!draft_name_.empty()) ::unlink(draft_name_.c_str());
}

std::string Publisher::new_draft_name() const {
  return folder_ + "/.barq-draft-" + std::to_string(std::random_device()());
}

void Publisher::lock_target() {
  struct stat named {};
  struct stat held {};
  // A writer that finishes meanwhile leaves the lock on a file that has lost its name.
  while (::lstat(target_.c_str(), &named) == 0) {
    if (lock_.is_open() && ::fstat(lock_.descriptor(), &held) == 0 && held.st_ino == named.st_ino) return;
    if (S_ISREG(named.st_mode)) lock_ = open_for_locking(target_);
    if (!S_ISREG(named.st_mode) || !starts_as_index(lock_)) {
      throw ReadError("this exists and is not an index, so it is not overwritten");
    }
    if (::flock(lock_.descriptor(), LOCK_EX | LOCK_NB) == 0) continue;
    if (errno == EWOULDBLOCK) throw ReadError("another process is writing this index");
    throw_system_error("cannot lock it");
  }
}

// Only a privileged process may give a file away. Any other keeps the group if it is a member, as editors do.
void Publisher::take_over_owner_and_mode() const {
  struct stat old {};
  if (::fstat(lock_.descriptor(), &old) != 0) throw_system_error("cannot write");
  for (const uid_t owner : {old.st_uid, static_cast<uid_t>(-1)}) {
    if (::fchown(draft_.descriptor(), owner, old.st_gid) == 0) break;
    if (!is_not_permitted(errno)) throw_system_error("cannot keep its owner");
  }
  if (::fchmod(draft_.descriptor(), old.st_mode & 0777) != 0 && !is_not_permitted(errno)) {
    throw_system_error("cannot keep its mode");
  }
}

void Publisher::append(std::string_view bytes) {
  draft_.write(bytes);
  size_ += bytes.size();
}

void Publisher::publish(std::string_view header) {
  if (::lseek(draft_.descriptor(), 0, SEEK_SET) != 0) throw_system_error("cannot write");
  draft_.write(header);
  lock_target();
  if (lock_.is_open()) take_over_owner_and_mode();
  if (::fsync(draft_.descriptor()) != 0) throw_system_error("cannot write");
  if (draft_name_.empty()) {
    const std::string name = new_draft_name();
    const std::string handle = "/proc/self/fd/" + std::to_string(draft_.descriptor());
    if (::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
      throw_system_error("cannot write");
    draft_name_ = name;
  }
  draft_.close();
  if (::rename(draft_name_.c_str(), target_.c_str()) != 0) throw_system_error("cannot write");
  draft_name_.clear();
  const File folder(::open(folder_.c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.is_open()) ::fsync(folder.descriptor());
}

}  // namespace barq::front
