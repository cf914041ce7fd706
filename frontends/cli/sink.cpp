#include "frontends/cli/sink.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "engine/text/json_strings.hpp"

namespace barq::output {
namespace {

// Returns false, with errno set, if it fails.
bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (pollfd request{descriptor, POLLOUT, 0}; errno == EAGAIN) {
      ::poll(&request, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace

Sink::Sink(int descriptor, std::string name, Console* console)
    : descriptor_(descriptor), name_(std::move(name)), console_(console), is_terminal_(::isatty(descriptor) == 1) {}

void Sink::write(std::string_view bytes) {
  if (bytes.size() < kBufferSize / 4) {
    buffer_ += bytes;
    return written();
  }
  flush();
  write_through(bytes);
}

void Sink::flush() {
  if (!buffer_.empty()) write_through(buffer_);
}

// The buffer is emptied even if writing fails.
void Sink::write_through(std::string_view bytes) {
  if (is_terminal_ && console_ != nullptr) console_->make_way_for(bytes);
  const bool is_written = write_all(descriptor_, bytes);
  const int error = errno;
  buffer_.clear();
  last_flush_ = std::chrono::steady_clock::now();
  if (!is_written) fail(error);
}

void Sink::close() {
  flush();
  if (::close(descriptor_) != 0 && errno != EINTR) fail(errno);
}

void Sink::fail(int error) const {
  if (error == EPIPE && descriptor_ == STDOUT_FILENO) throw ClosedPipe();
  throw std::runtime_error("cannot write to " + name_ + ": " + std::generic_category().message(error));
}

void Sink::flush_if_due() {
  if (!buffer_.empty() && std::chrono::steady_clock::now() - last_flush_ > std::chrono::milliseconds(20)) flush();
}

Console::Console() : is_terminal_(::isatty(STDERR_FILENO) == 1) {}

void Console::say(std::string_view message, std::string_view kept) {
  clear_progress();
  std::string line = std::exchange(is_line_open_, false) ? "\n" : "";
  text::append_printable(line, message, kept);
  line += '\n';
  write_all(STDERR_FILENO, line);
}

void Console::show_progress(Progress& progress) {
  if (!is_terminal_ || is_line_open_ || seconds() < next_progress_) return;
  next_progress_ = seconds() + 0.2;
  is_showing_ = true;
  const std::optional<double> share = progress.share();
  const std::string percentage = share ? std::to_string(static_cast<int>(100 * *share)) + "%, " : "";
  write_all(STDERR_FILENO, "\r" + percentage + with_decimals(static_cast<double>(progress.bytes()) / 1e6, 1) +
                               " MB read in " + with_decimals(seconds(), 0) + " s\x1B[K");
}

void Console::make_way_for(std::string_view output) {
  clear_progress();
  is_line_open_ = is_terminal_ && !output.ends_with('\n');
}

void Console::clear_progress() {
  if (std::exchange(is_showing_, false)) write_all(STDERR_FILENO, "\r\x1B[K");
}

std::string with_decimals(double number, int decimals) {
  char text[64];
  std::snprintf(text, sizeof text, "%.*f", decimals, number);
  return text;
}

}  // namespace barq::output
