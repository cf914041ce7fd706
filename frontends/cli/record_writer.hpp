#pragma once

#include <utility>

#include "engine/text/json_strings.hpp"
#include "frontends/cli/sink.hpp"

namespace barq::output {

// Passes on records as they are, and adds a line break to one that has none.
class RecordWriter {
 public:
  explicit RecordWriter(Sink& sink) : sink_(sink) {}

  void write(std::string_view bytes) {
    if (sink_.is_terminal()) {
      text::append_printable(sink_.buffer(), bytes, "\t\n");
    } else {
      sink_.buffer() += bytes;
    }
    // In UTF-16 and UTF-32 a line feed has zero bytes after it, and a lone one would put all that follows out of step.
    is_line_open_ = !bytes.ends_with('\n') && bytes.substr(0, 4).find('\0') == std::string_view::npos;
    sink_.written();
  }

  void end_line() {
    if (std::exchange(is_line_open_, false)) sink_.buffer() += '\n';
  }

 private:
  Sink& sink_;
  bool is_line_open_ = false;
};

}  // namespace barq::output
