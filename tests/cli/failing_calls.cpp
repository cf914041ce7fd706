// Preloaded into the program, it makes the call that FAILING_CALL names fail, as it can on a network file system.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <string_view>

namespace {

bool is_failing(std::string_view call) {
  const char* chosen = std::getenv("FAILING_CALL");
  return chosen != nullptr && call == chosen;
}

}  // namespace

#pragma GCC visibility push(default)
#pragma GCC diagnostic ignored "-Wshadow"  // The function flock has the name of a struct.

// Only for a file that was written.
extern "C" int close(int descriptor) {
  const bool was_written = (::fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_WRONLY;
  const auto result = static_cast<int>(::syscall(SYS_close, descriptor));
  if (!was_written || !is_failing("close")) return result;
  errno = EDQUOT;
  return -1;
}

extern "C" int flock(int descriptor, int operation) {
  if (!is_failing("flock")) return static_cast<int>(::syscall(SYS_flock, descriptor, operation));
  errno = ENOLCK;
  return -1;
}

// Here a draft is whole, and not yet in place: the process is killed, or another writes to a.json.
extern "C" int fsync(int descriptor) {
  if (is_failing("kill")) ::raise(SIGKILL);
  if (is_failing("meanwhile")) ::truncate("a.json", 1) == 0 ? void() : std::abort();
  if (!is_failing("fsync")) return static_cast<int>(::syscall(SYS_fsync, descriptor));
  errno = ENOSPC;
  return -1;
}

#pragma GCC visibility pop
