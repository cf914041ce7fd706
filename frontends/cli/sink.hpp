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

  // Append to the buffer, then call `written`. Writing throws ClosedPipe or std::runtime_error.
  std::string& buffer() { return buffer_; }
  void written() {
    if (buffer_.size() >= kBufferSize) flush();
  }
  // Writes bytes that are at hand, without copying them if they are many.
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

  // Writes one message, in which only the controls in `kept` stay raw.
  void say(std::string_view message, std::string_view kept = {});

  // Shows progress on a terminal, once the work has taken a second. That erases a line, so it waits for an empty one.
  void show_progress(Progress& progress);
  void clear_progress();
  // Call this before other output goes to the terminal.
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
