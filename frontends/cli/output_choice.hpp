// From the flags of a search to what it reports, and how that is written.
#pragma once

#include "frontends/cli/commands.hpp"
#include "frontends/cli/printers.hpp"
#include "query/results/row_writer.hpp"

namespace barq::cli {

// The arguments must outlive the choice. Making one throws OptionError if the flags do not go together.
class OutputChoice {
 public:
  OutputChoice(const Arguments& arguments, const Query& query);

  // Whether no match or record is written.
  bool counts_only() const { return counts_only_; }
  bool tallies() const { return has("tally") && !counts_only_; }
  // Whether rows that are lost to equal bindings deserve a note.
  bool notes_merged_rows() const { return (has("print") || has_variable_columns()) && !has("distinct"); }
  Report report() const;
  Details details() const;
  query::LineStyle style(const output::Sink& out, bool has_several_files) const;
  std::unique_ptr<output::Printer> make_printer(const query::LineStyle& style, output::Sink& out) const;
  // The library writes CSV and tallies from rows of values. Any other output has no factory.
  query::RowWriterFactory row_writers(const query::LineStyle& style) const;
  // Appends what is written even without a match.
  void append_header(std::string& out, const query::LineStyle& style) const;

 private:
  bool has(std::string_view flag) const { return arguments_.has(flag); }
  bool has_variable_columns() const { return is_csv_ && !emits_ && !query_.variables().empty(); }
  bool has_colour(const output::Sink& out) const;

  const Arguments& arguments_;
  const Query& query_;
  bool counts_only_ = has("quiet") || has("files-with-matches") || has("count") || has("total");
  bool emits_ = query_.has_template() && !has("print");
  bool is_csv_ = has("csv") && !counts_only_;
};

}  // namespace barq::cli
