// The ways to write a match. Each appends whole lines.
#pragma once

#include <barq/search.hpp>
#include <memory>

#include "frontends/cli/sink.hpp"

namespace barq::output {

struct Style {
  bool shows_place = false;
  bool shows_rule = false;
  bool shows_distance = false;
  bool shows_edits = false;
  bool has_colour = false;
  bool on_terminal = false;
  bool is_raw = false;
  bool is_pretty = false;
  bool has_header = true;        // Of CSV.
  std::size_t most_columns = 0;  // A longer match or edit is cut. 0 for no limit.
};

class Printer {
 public:
  virtual ~Printer() = default;
  virtual void start(std::string& /*out*/) {}
  virtual void print(std::string& out, const Match& match) = 0;
};

// The style must outlive the printer.
// The plain one writes to the sink's buffer, and flushes it within a large match.
std::unique_ptr<Printer> make_plain_printer(const Style& style, Sink& sink);
std::unique_ptr<Printer> make_json_printer(const Style& style);
// For the lines of --print.
std::unique_ptr<Printer> make_line_printer(const Style& style);
std::unique_ptr<Printer> make_csv_printer(const Style& style, std::vector<std::string> variables);
// Printing throws InputError for a key that has no column. Arrays are rows without a header. Any other match is the one
// column `value`, or without `takes_any_value` an error too.
std::unique_ptr<Printer> make_object_csv_printer(const Style& style, bool takes_any_value);

// A string as -r writes it.
void append_raw_text(std::string& out, const Style& style, std::string_view text);

void append_file_name(std::string& out, const Style& style, std::string_view file);
// `file:line:rule:d=distance:`, as far as the style shows these.
void append_prefix(std::string& out, const Style& style, const Match& match);

}  // namespace barq::output
