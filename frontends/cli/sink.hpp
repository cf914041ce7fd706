// Buffered output, and the messages and progress line that share a terminal with it.
#pragma once

#include <barq/search.hpp>
#include <chrono>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace barq::output {

// Nobody reads the output any more, which is no error.
struct ClosedPipe {};

class Console;

class Sink {
 public:
  // `name` is for messages.
  Sink(int descriptor, std::string name, Console* console = nullptr);

  // Append to this, then call `written`. Writing throws ClosedPipe or std::runtime_error.
  std::string& buffer() { return buffer_; }
  void written() {
    if (buffer_.size() >= kBufferSize) flush();
  }
  // The same for bytes that are at hand. Many are not copied.
  void write(std::string_view bytes);
  void flush();
  // Flushes and closes. Some file systems tell of a failed write only then.
  void close();
  // Flushes what has waited for a while, so that matches from a slow pipe appear as they come.
  void flush_if_due();

  bool is_terminal() const { return is_terminal_; }

 private:
  static constexpr std::size_t kBufferSize = 1 << 16;

  void write_through(std::string_view bytes);
  [[noreturn]] void fail(int error) const;

  int descriptor_;
  std::string name_;
  Console* console_;
  bool is_terminal_;
  std::string buffer_;
  std::chrono::steady_clock::time_point last_flush_;
};

// Standard error.
class Console {
 public:
  Console();
  ~Console() { clear_progress(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  // One message; only the controls in `kept` are written raw.
  void say(std::string_view message, std::string_view kept = {});

  // Shown on a terminal, once the work has taken a second. It erases its line, so it waits for an empty one.
  void show_progress(Progress& progress);
  void clear_progress();
  // To be called before other output goes to the terminal.
  void make_way_for(std::string_view output);

  bool is_terminal() const { return is_terminal_; }
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

 private:
  bool is_terminal_;
  bool is_showing_ = false;
  bool is_line_open_ = false;  // The last output on the terminal did not end its line.
  double next_progress_ = 1;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

std::string with_decimals(double number, int decimals);

}  // namespace barq::output
