#include "engine/io/byte_source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace barq::engine {
namespace {
constexpr std::chrono::milliseconds kPauseInterval{25};
}

FileSource::FileSource(const std::string& path) : file_(File::open(path)) {
  struct stat status {};
  if (::fstat(file_.descriptor(), &status) != 0) throw_system_error();
  is_regular_ = S_ISREG(status.st_mode);
  // Standard input may stand in the middle of its file.
  if (is_regular_ && (path != "-" || ::lseek(file_.descriptor(), 0, SEEK_CUR) == 0))
    size_ = static_cast<std::uint64_t>(status.st_size);
  if (is_regular_) return;
  next_pause_ = std::chrono::steady_clock::now() + kPauseInterval;
#if defined(F_SETPIPE_SZ)
  if (S_ISFIFO(status.st_mode)) ::fcntl(file_.descriptor(), F_SETPIPE_SZ, 1 << 20);
#endif
}

// A pipe counts as idle at every interval, so that a steady trickle is passed on as soon as a burst is.
bool FileSource::wait_for_bytes() {
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(next_pause_ - std::chrono::steady_clock::now());
  pollfd request{file_.descriptor(), POLLIN, 0};
  if (::poll(&request, 1, static_cast<int>(std::max<std::int64_t>(left.count(), 0))) > 0) return true;
  next_pause_ = std::chrono::steady_clock::now() + kPauseInterval;
  return false;
}

Chunk FileSource::read(char* out, std::size_t capacity) {
  if (!is_regular_ && !wait_for_bytes()) return {0, Flow::idle};
  // A file is read as far as it went when it was opened: it may be growing by this very search's output.
  if (size_ > 0) capacity = std::min<std::uint64_t>(capacity, size_ - position_);
  const ssize_t count = ::read(file_.descriptor(), out, capacity);
  if (count < 0 && (errno == EINTR || errno == EAGAIN)) return {0, Flow::more};
  if (count < 0) throw_system_error();
  const auto size = static_cast<std::size_t>(count);
  position_ += size;
  if (size == 0 && position_ < size_) {
    // Files of the kernel's own file systems claim sizes that they do not have.
    struct stat status {};
    if (::fstat(file_.descriptor(), &status) != 0 || static_cast<std::uint64_t>(status.st_size) != size_) {
      throw ReadError("the file shrank while it was read");
    }
  }
  if (size == 0 || position_ == size_) return {size, Flow::ended};
  if (is_regular_ || std::chrono::steady_clock::now() < next_pause_) return {size, Flow::more};
  next_pause_ = std::chrono::steady_clock::now() + kPauseInterval;
  return {size, Flow::idle};
}

Chunk FedSource::read(char* out, std::size_t capacity) {
  const std::size_t size = pending_.copy(out, capacity);
  pending_.remove_prefix(size);
  return {size, !pending_.empty() ? Flow::more : finished_ ? Flow::ended : size > 0 ? Flow::more : Flow::idle};
}

bool Lookahead::extend() {
  // The head is looked at again after each step, so the steps grow.
  const std::size_t step = std::max<std::size_t>(4096, head_.size());
  const auto bytes = std::make_unique_for_overwrite<char[]>(step);
  Chunk chunk;
  try {
    chunk = inner_->read(bytes.get(), step);
  } catch (const ReadError&) {
    failure_ = std::current_exception();
    chunk = {0, Flow::ended};
  }
  head_.append(bytes.get(), chunk.size);
  flow_ = chunk.flow;
  return chunk.size > 0 || flow_ != Flow::idle;
}

void Lookahead::throw_any_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

Chunk Lookahead::read(char* out, std::size_t capacity) {
  if (used_ == head_.size()) throw_any_failure();
  if (used_ == head_.size() && !has_ended()) return inner_->read(out, capacity);
  const std::size_t size = head_.copy(out, capacity, used_);
  used_ += size;
  return {size, used_ == head_.size() && has_ended() && !failure_ ? Flow::ended : Flow::more};
}

Chunk Filter::read(char* out, std::size_t capacity) {
  constexpr std::size_t kBufferSize = 1 << 16;
  while (failure_.empty()) {
    const std::size_t before = pending_.size();
    if (const std::size_t size = convert(pending_, out, capacity); size > 0) return {size, Flow::more};
    if (pending_.size() < before || !failure_.empty()) continue;
    if (flow_ == Flow::ended) {
      if (const std::size_t size = flush(out, capacity); size > 0) return {size, Flow::more};
      check_end(pending_);
      if (failure_.empty()) return {0, Flow::ended};
    } else if (std::exchange(flow_, Flow::more) == Flow::idle) {
      return {0, Flow::idle};
    } else {
      buffer_.resize(kBufferSize);
      if (before > 0) std::memmove(buffer_.data(), pending_.data(), before);
      pending_ = {};
      const Chunk chunk = inner_->read(buffer_.data() + before, kBufferSize - before);
      pending_ = {buffer_.data(), before + chunk.size};
      flow_ = chunk.flow;
    }
  }
  throw ReadError(failure_);
}

}  // namespace barq::engine
