#include "query/results/nearest_collector.hpp"

#include <atomic>
#include <map>

#include "query/results/match_body.hpp"

namespace barq::query {
namespace {

class NearestCollector : public Collector {
 public:
  NearestCollector(std::unique_ptr<Collector> reporter, std::size_t wanted, bool only_counts)
      : Collector(reporter->needs), reporter_(std::move(reporter)), wanted_(wanted), only_counts_(only_counts) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return reporter_->make_gatherer(); }

  engine::Cost ceiling() const override { return ceiling_.load(std::memory_order_relaxed); }

  void merge(const Place& place, std::string_view note, Results& /*results*/) override {
    const MatchReader::Head head = MatchReader::head_of(note);
    const Rank rank{head.distance, place.order, head.rule};
    if (nearest_.size() == wanted_) {
      if (rank > nearest_.rbegin()->first) return;
      nearest_.erase(std::prev(nearest_.end()));
    }
    nearest_.emplace(rank, Kept{files_.size(), place.record, place.line, std::string(place.path), std::string(note)});
    if (nearest_.size() == wanted_) ceiling_ = static_cast<engine::Cost>(nearest_.rbegin()->first.distance);
  }

  void end_file(const FileSummary& summary, Results& /*results*/) override {
    files_.push_back({std::string(summary.file), summary});
  }

  void finish(Results& results) override {
    for (const auto& [rank, kept] : nearest_) {
      if (results.is_stopped()) return;
      EndedFile& file = files_[kept.file];
      ++file.summary.matches;
      if (only_counts_) {
        results.count(1);
      } else {
        results.return_to_file(file.name);
        reporter_->merge({kept.record, kept.line, rank.order, kept.path}, kept.note, results);
      }
    }
    reporter_->finish(results);
    for (EndedFile& file : files_) {
      file.summary.file = file.name;
      results.report_file_end(file.summary);
    }
  }

 private:
  struct Rank {
    std::uint64_t distance;
    std::uint64_t order;
    std::uint32_t rule;
    std::strong_ordering operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr): it has no 0
  };
  struct Kept {
    std::size_t file;
    std::uint64_t record;
    std::uint64_t line;
    std::string path;
    std::string note;
  };
  struct EndedFile {
    std::string name;
    FileSummary summary;
  };

  std::unique_ptr<Collector> reporter_;
  std::size_t wanted_;
  bool only_counts_;
  std::map<Rank, Kept> nearest_;
  std::vector<EndedFile> files_;
  // Once there are enough hits, the ceiling is the distance of the furthest one that is kept.
  std::atomic<engine::Cost> ceiling_ = engine::kUnbounded;
};

}  // namespace

std::unique_ptr<Collector> make_nearest_collector(std::unique_ptr<Collector> reporter, std::size_t wanted,
                                                  bool only_counts) {
  return std::make_unique<NearestCollector>(std::move(reporter), wanted, only_counts);
}

}  // namespace barq::query
