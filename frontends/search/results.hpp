// The last stop before the handler: counts, limits, and the N nearest of `top`.
#pragma once

#include <map>
#include <tuple>

#include "frontends/search/job.hpp"

namespace barq::front {

// A match with its final place.
struct Found {
  std::uint64_t record = 0;
  std::uint64_t line = 0;
  std::uint64_t distance = 0;
  std::uint32_t rule = 0;
  std::string_view path;
  std::string_view body;

  void append_to(std::string& out) const;
  static Found from(std::string_view bytes);
};

class Results {
 public:
  Results(const query::Plan& plan, const Setup& setup, Handler& handler)
      : plan_(plan), setup_(setup), handler_(handler) {}

  void start_file(const std::string& name);
  void end_file(const Tally& tally);
  void finish();

  // `order` is the match's place among all matches, which breaks ties under `top`.
  void add_match(const Found& found, std::uint64_t order);
  void add_count(std::uint64_t count);
  void add_record(std::string_view bytes);
  void add_reject(std::string_view bytes) { handler_.on_reject(file_, bytes); }
  void add_error(const std::string& cause, std::uint64_t line, std::uint64_t column);
  void add_warning(const InputError& warning) { handler_.on_warning(warning); }
  void add_bytes(std::uint64_t bytes) { totals_.bytes += bytes; }

  const std::string& file() const { return file_; }
  bool is_stopped() const { return is_stopped_; }
  bool wants_more_of_file() const { return !is_stopped_ && in_file_ < setup_.most_per_file(); }
  const Totals& totals() const { return totals_; }

  // The distance of the N-th nearest match so far. Any thread may ask.
  engine::Cost ceiling() const { return ceiling_.load(std::memory_order_relaxed); }

 private:
  struct Kept {
    std::size_t file;
    std::string found;
  };
  struct EndedFile {
    std::string name;
    FileSummary summary;
  };

  void deliver(const Found& found, std::string_view file);

  const query::Plan& plan_;
  const Setup& setup_;
  Handler& handler_;
  BodyReader bodies_;
  std::string file_;
  std::uint64_t in_file_ = 0;
  Totals totals_;
  bool is_stopped_ = false;
  std::map<std::tuple<std::uint64_t, std::uint64_t, std::uint32_t>, Kept> nearest_;  // By distance, order and rule.
  std::vector<EndedFile> ended_files_;  // Under `top`, a file's count is known only at the very end.
  std::atomic<engine::Cost> ceiling_ = engine::kUnbounded;
};

}  // namespace barq::front
