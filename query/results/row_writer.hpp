// The last step of the way from matches to output: rows of values, then groups, then one writer for each output.
//
// A row is one value: what a template gives, the array of a binding's values, or a match. Like a collector, a writer
// has two halves. On any thread, it turns rows into entries of a note while their trees exist. On the calling thread,
// a writer of the same kind is given those entries in order, and reports. That one also writes the rows of groups.
#pragma once

#include <functional>

#include "engine/formats/writer.hpp"
#include "engine/io/bytes.hpp"
#include "engine/value/value.hpp"
#include "query/run/results.hpp"
#include "query/syntax/rule.hpp"

namespace barq::query {

// A note of rows has a distance, a rule and the number of hits that it stands for, and then entries of these types.
enum class NoteEntry : std::uint8_t {
  rows,
  groups,
  error,
  no_number,  // This entry and the next are warnings, which are given once.
  cut_path,
  merged_rows,
};

inline void start_entry(std::string& note, NoteEntry type) { note += static_cast<char>(type); }

class RowWriter {
 public:
  virtual ~RowWriter() = default;

  // Appends an entry for the row, or keeps the row until the next flush. Throws engine::ValueError, and then appends
  // nothing.
  virtual void write(const Rule& rule, const engine::Value& row, std::string& note) = 0;
  virtual void flush(std::string& /*note*/) {}

  // Reads one entry. `line` has the place and the rule. Throws engine::ValueError once the entry is read.
  virtual void report(engine::ByteReader& in, Match& line, Results& results) = 0;
  virtual void finish(Results& /*results*/) {}
};

// A writer that makes one line of each row, and reports it as the node of a match.
class LineWriter : public RowWriter {
 public:
  // Reads one entry, and gives `line` a node that lasts until the next call.
  virtual void read_line(engine::ByteReader& in, Match& line) = 0;

  void report(engine::ByteReader& in, Match& line, Results& results) final {
    read_line(in, line);
    results.report_line(line);
  }
};

// Any thread may call a factory.
using RowWriterFactory = std::function<std::unique_ptr<RowWriter>()>;

// Writes an element as XML, the line of --print as text, and all else as JSON.
std::unique_ptr<LineWriter> make_document_writer(engine::Layout layout);
// The string that the pieces of a line of --print make. Its text is in `room`.
engine::Value printed_line(const Template& output, const engine::Value& pieces, engine::Layout layout,
                           std::string& room);
// Reports rows as a table, through Handler::on_columns.
std::unique_ptr<RowWriter> make_column_writer(engine::Layout layout);

}  // namespace barq::query
