#include "engine/io/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace barq::engine {
namespace {

std::uint64_t nanoseconds(const timespec& time) {
  return static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000 + static_cast<std::uint64_t>(time.tv_nsec);
}

std::optional<FileStamp> stamp_from(const struct stat& status) {
  if (!S_ISREG(status.st_mode)) return std::nullopt;
  return FileStamp{{status.st_dev, status.st_ino},
                   static_cast<std::uint64_t>(status.st_size),
                   status.st_nlink,
                   nanoseconds(status.st_mtim),
                   nanoseconds(status.st_ctim),
                   status.st_mode};
}

}  // namespace

void throw_system_error(const std::string& context) {
  const std::string cause = std::generic_category().message(errno);
  throw ReadError(context.empty() ? cause : context + ": " + cause);
}

std::optional<FileId> FileId::of_regular_file(int descriptor) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileId{status.st_dev, status.st_ino};
}

std::optional<FileId> FileId::of_regular_file(const std::string& path) {
  if (path == "-") return of_regular_file(STDIN_FILENO);
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileId{status.st_dev, status.st_ino};
}

std::optional<FileStamp> FileStamp::of(const File& file) {
  struct stat status {};
  return ::fstat(file.descriptor(), &status) == 0 ? stamp_from(status) : std::nullopt;
}

std::optional<FileStamp> FileStamp::of(const std::string& path) {
  struct stat status {};
  return ::stat(path.c_str(), &status) == 0 ? stamp_from(status) : std::nullopt;
}

File::~File() {
  if (is_open()) ::close(descriptor_);
}

File File::open(const std::string& path) {
  File file(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                        : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file.is_open()) throw_system_error();
  return file;
}

File File::temporary() {
  const char* chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string path = folder + "/barq-XXXXXX";
  File file(::mkostemp(path.data(), O_CLOEXEC));
  if (!file.is_open()) throw_system_error("cannot make a temporary file in " + folder);
  ::unlink(path.c_str());
  return file;
}

void File::read_at(std::uint64_t offset, char* out, std::size_t size) const {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = ::pread(descriptor_, out + done, size - done, static_cast<off_t>(offset + done));
    if (count == 0) throw ReadError("the file shrank while it was read");
    if (count < 0 && errno != EINTR) throw_system_error();
    done += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
  }
}

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw_system_error("cannot write");
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) throw_system_error("cannot write");
}

std::string File::read_rest() const {
  std::string text;
  for (char chunk[16384];;) {
    const ssize_t count = ::read(descriptor_, chunk, sizeof chunk);
    if (count == 0) return text;
    if (count < 0 && errno != EINTR) throw_system_error();
    text.append(chunk, static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

std::string read_whole_file(const std::string& path) {
  const File file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) throw_system_error();
  return file.read_rest();
}

void Spool::append(std::string_view bytes) {
  constexpr std::size_t kInMemory = std::size_t{4} << 20;
  tail_ += bytes;
  if (tail_.size() < kInMemory) return;
  if (!file_.is_open()) file_ = File::temporary();
  try {
    file_.write(tail_);
  } catch (const ReadError& error) {
    throw ReadError(std::string("temporary file: ") + error.what() + " (set TMPDIR to a folder with more room)");
  }
  spilt_ += tail_.size();
  tail_.clear();
}

void Spool::read_at(std::uint64_t offset, char* out, std::size_t size) const {
  const std::size_t from_file = offset < spilt_ ? std::min<std::uint64_t>(size, spilt_ - offset) : 0;
  if (from_file > 0) file_.read_at(offset, out, from_file);
  if (from_file < size) tail_.copy(out + from_file, size - from_file, offset + from_file - spilt_);
}

void Spool::clear() {
  file_ = {};
  spilt_ = 0;
  tail_.clear();
}

}  // namespace barq::engine
