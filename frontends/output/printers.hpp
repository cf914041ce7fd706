// The ways to write a match. Each appends whole lines.
#pragma once

#include <barq/search.hpp>
#include <memory>

namespace barq::output {

struct Style {
  bool shows_place = false;
  bool shows_rule = false;
  bool shows_distance = false;
  bool shows_edits = false;
  bool has_colour = false;
  bool on_terminal = false;
};

class Printer {
 public:
  virtual ~Printer() = default;
  virtual void start(std::string& /*out*/) {}
  virtual void print(std::string& out, const Match& match) = 0;
};

// The style must outlive the printer. The last two throw OptionError if they do not fit the variables.
std::unique_ptr<Printer> make_plain_printer(const Style& style);
std::unique_ptr<Printer> make_json_printer(const Style& style);
std::unique_ptr<Printer> make_template_printer(const Style& style, std::string_view text,
                                               const std::vector<std::string>& variables);
std::unique_ptr<Printer> make_csv_printer(const Style& style, std::vector<std::string> variables);

void append_file_name(std::string& out, const Style& style, std::string_view file);
// `file:line:rule:d=distance:`, as far as the style shows these.
void append_prefix(std::string& out, const Style& style, const Match& match);

}  // namespace barq::output
