// The only way to the user's handler. It keeps the totals, and knows when a file or the search has had enough.
#pragma once

#include <barq/search.hpp>

#include "engine/formats/format.hpp"

namespace barq::query {

class Results {
 public:
  Results(Handler& handler, std::uint64_t most_per_file) : handler_(handler), most_per_file_(most_per_file) {}

  void start_file(const std::string& name);
  // Names the file for what is reported after all the input has been read.
  void return_to_file(const std::string& name) { file_ = name; }
  const std::string& file() const { return file_; }
  std::uint64_t found_in_file() const { return found_in_file_; }

  // Each match and each record counts as one result.
  void report_match(const Match& match);
  void report_record(std::string_view bytes);
  void count(std::uint64_t results);
  // Reports a line of a template, which does not count as a result.
  void report_line(const Match& line);
  void report_file_end(const FileSummary& summary);

  void report_columns(std::span<const Column> columns, std::size_t rows) {
    is_stopped_ = !handler_.on_columns(columns, rows);
  }
  void report_output(std::string_view bytes) { is_stopped_ = is_stopped_ || !handler_.on_output(file_, bytes); }
  void report_reject(std::string_view bytes) { handler_.on_reject(file_, bytes); }
  void report_error(const std::string& cause, std::uint64_t line, std::uint64_t column);
  void report_warning(const InputError& warning) { handler_.on_warning(warning); }
  void report_hint(const Error& hint) { handler_.on_hint(hint); }
  // A file is passed over for its content, or left out for its name. The walk of the folders counts the latter.
  void pass_over_file() {
    ++files_without_pieces_;
    ++totals_.files_passed_over;
  }
  void set_files_left_out(std::uint64_t files) { totals_.files_passed_over = files_without_pieces_ + files; }
  void add_bytes(std::uint64_t bytes) { totals_.bytes += bytes; }

  void meet(const engine::DocumentFormat& format) {
    (&format == &engine::xml_format() ? has_met_xml_ : has_met_json_) = true;
  }
  bool has_met_only_xml() const { return has_met_xml_ && !has_met_json_; }
  bool has_met_only_json() const { return has_met_json_ && !has_met_xml_; }

  bool is_stopped() const { return is_stopped_; }
  // How many more results the file may give.
  std::uint64_t room_in_file() const { return is_stopped_ ? 0 : most_per_file_ - found_in_file_; }
  bool wants_more_of_file() const { return room_in_file() > 0; }
  const Totals& totals() const { return totals_; }
  // Gives the least distance among the matches that were reported.
  std::optional<std::uint64_t> least_distance() const { return least_distance_; }

 private:
  Handler& handler_;
  std::uint64_t most_per_file_;
  std::string file_;
  std::uint64_t found_in_file_ = 0;
  std::uint64_t files_without_pieces_ = 0;
  Totals totals_;
  std::optional<std::uint64_t> least_distance_;
  bool has_met_json_ = false;
  bool has_met_xml_ = false;
  bool is_stopped_ = false;  // The handler has asked the search to stop.
};

}  // namespace barq::query
