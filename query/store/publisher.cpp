#include "query/store/publisher.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "query/store/catalog.hpp"

namespace barq::query {
namespace {

// NFS grants an exclusive lock only on a file that is open for writing. A read-only index can still be replaced.
engine::File open_for_locking(const std::string& path) {
  engine::File file(::open(path.c_str(), O_RDWR | O_CLOEXEC));
  return file.is_open() ? std::move(file) : engine::File::open(path);
}

}  // namespace

Publisher::Publisher(const std::string& target) : target_(engine::real_path(target)) {
  lock_target();
  draft_.emplace(target_, 0666);
}

void Publisher::lock_target() {
  struct stat named {};
  struct stat held {};
  // A writer that finishes meanwhile leaves the lock on a file that has lost its name.
  while (::lstat(target_.c_str(), &named) == 0) {
    if (lock_.is_open() && ::fstat(lock_.descriptor(), &held) == 0 && held.st_ino == named.st_ino) return;
    if (S_ISREG(named.st_mode)) lock_ = open_for_locking(target_);
    if (!S_ISREG(named.st_mode) || !starts_as_index(lock_)) {
      throw engine::ReadError("this exists and is not an index, so it is not overwritten");
    }
    if (::flock(lock_.descriptor(), LOCK_EX | LOCK_NB) == 0) continue;
    if (errno == EWOULDBLOCK) throw engine::ReadError("another process is writing this index");
    engine::throw_system_error("cannot lock it");
  }
}

void Publisher::append(std::string_view bytes) {
  draft_->file().write(bytes);
  size_ += bytes.size();
}

void Publisher::publish(std::string_view header) {
  if (::lseek(draft_->file().descriptor(), 0, SEEK_SET) != 0) engine::throw_system_error("cannot write");
  draft_->file().write(header);
  lock_target();
  if (lock_.is_open()) draft_->take_over_from(lock_);
  draft_->sync();
  draft_->put_in_place();
}

}  // namespace barq::query
