#include "query/run/results.hpp"

#include <algorithm>
#include <cassert>

namespace barq::query {

void Results::start_file(const std::string& name) {
  file_ = name;
  found_in_file_ = 0;
  ++totals_.files;
}

void Results::report_match(const Match& match) {
  assert(wants_more_of_file());
  count(1);
  report_line(match);
}

void Results::report_line(const Match& line) {
  least_distance_ = std::min(line.distance, least_distance_.value_or(line.distance));
  is_stopped_ = !handler_.on_match(line);
}

void Results::report_record(std::string_view bytes) {
  assert(wants_more_of_file());
  count(1);
  is_stopped_ = !handler_.on_record(file_, bytes);
}

void Results::count(std::uint64_t results) {
  results = std::min(results, room_in_file());
  found_in_file_ += results;
  totals_.matches += results;
}

void Results::report_file_end(const FileSummary& summary) {
  if (!is_stopped_) is_stopped_ = !handler_.on_file_end(summary);
}

void Results::report_error(const std::string& cause, std::uint64_t line, std::uint64_t column) {
  ++totals_.errors;
  handler_.on_error(InputError(cause, {file_, line, column}));
}

}  // namespace barq::query
