#include "frontends/search/results.hpp"

#include "frontends/input/bytes.hpp"

namespace barq::front {

void Found::append_to(std::string& out) const {
  for (const std::uint64_t number : {record, line, distance, std::uint64_t{rule}}) put_number(out, number);
  put_text(out, path);
  out += body;
}

Found Found::from(std::string_view bytes) {
  ByteReader in(bytes);
  return {in.number(), in.number(), in.number(), in.small_number(), in.text(), in.rest()};
}

void Results::start_file(const std::string& name) {
  file_ = name;
  in_file_ = 0;
  ++totals_.files;
}

void Results::end_file(const Tally& tally) {
  const FileSummary summary{file_, in_file_, tally.records, tally.extent.line_feeds};
  if (plan_.top() > 0) {
    ended_files_.push_back({file_, summary});
  } else if (!is_stopped_) {
    is_stopped_ = !handler_.on_file_end(summary);
  }
}

void Results::deliver(const Found& found, std::string_view file) {
  ++totals_.matches;
  if (setup_.options.report != Report::matches) return;
  const query::Rule& rule = *plan_.routes()[found.rule].rule;
  Match match{
      file, setup_.options.details.place ? found.record : 0, found.line, found.path, found.distance, rule.name, {}, {},
      {}};
  bodies_.read(found.body, rule, match);
  is_stopped_ = !handler_.on_match(match);
}

void Results::add_match(const Found& found, std::uint64_t order) {
  if (!wants_more_of_file()) return;
  if (plan_.top() == 0) {
    ++in_file_;
    return deliver(found, file_);
  }
  const std::tuple rank(found.distance, order, found.rule);
  if (nearest_.size() == plan_.top()) {
    if (rank > nearest_.rbegin()->first) return;
    nearest_.erase(std::prev(nearest_.end()));
  }
  found.append_to(nearest_.emplace(rank, Kept{ended_files_.size(), {}}).first->second.found);
  if (nearest_.size() == plan_.top()) ceiling_ = static_cast<engine::Cost>(std::get<0>(nearest_.rbegin()->first));
}

void Results::add_count(std::uint64_t count) {
  count = std::min(count, setup_.most_per_file() - in_file_);
  in_file_ += count;
  totals_.matches += count;
}

void Results::add_record(std::string_view bytes) {
  if (!wants_more_of_file()) return;
  add_count(1);
  is_stopped_ = !handler_.on_record(file_, bytes);
}

void Results::add_error(const std::string& cause, std::uint64_t line, std::uint64_t column) {
  ++totals_.errors;
  handler_.on_error(InputError(cause, {file_, line, column}));
}

void Results::finish() {
  for (const auto& [rank, kept] : nearest_) {
    ++ended_files_[kept.file].summary.matches;
    if (!is_stopped_) deliver(Found::from(kept.found), ended_files_[kept.file].name);
  }
  for (auto& [name, summary] : ended_files_) {
    summary.file = name;
    is_stopped_ = is_stopped_ || !handler_.on_file_end(summary);
  }
  nearest_.clear();
  ended_files_.clear();
}

}  // namespace barq::front
