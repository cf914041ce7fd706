// The ways to write a match. Each appends whole lines.
#pragma once

#include <barq/search.hpp>
#include <memory>

#include "frontends/cli/sink.hpp"
#include "query/results/line_style.hpp"

namespace barq::output {

class Printer {
 public:
  virtual ~Printer() = default;
  virtual void print(std::string& out, const Match& match) = 0;
};

// The style must outlive the printer.
// The plain printer writes to the sink's buffer, and flushes it within a large match.
std::unique_ptr<Printer> make_plain_printer(const query::LineStyle& style, Sink& sink);
std::unique_ptr<Printer> make_json_printer(const query::LineStyle& style);
// Writes finished lines of text, as --print, --csv and --tally give them. It keeps a copy of the style.
std::unique_ptr<Printer> make_line_printer(const query::LineStyle& style);

}  // namespace barq::output
