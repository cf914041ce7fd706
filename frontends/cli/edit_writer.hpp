#pragma once

#include "frontends/cli/printers.hpp"

namespace barq::output {

// Passes on edited input, or a diff. On a terminal, control characters are escaped.
class EditWriter {
 public:
  // Both arguments must outlive the writer.
  EditWriter(const query::LineStyle& style, Sink& sink) : style_(style), sink_(sink) {}

  // The bytes may be cut anywhere.
  void write(std::string_view bytes);
  void end_file();

 private:
  void write_part_of_line(std::string_view part);

  const query::LineStyle& style_;
  Sink& sink_;
  std::string waiting_;      // The start of a character whose other bytes are still to come.
  std::string_view colour_;  // The colour of the line in hand.
  bool is_at_line_start_ = true;
};

}  // namespace barq::output
