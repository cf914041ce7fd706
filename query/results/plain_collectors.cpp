#include "query/results/plain_collectors.hpp"

#include "engine/io/bytes.hpp"
#include "query/results/match_body.hpp"

namespace barq::query {
namespace {

class MatchCollector : public Collector {
 public:
  MatchCollector(const Plan& plan, const Details& details) : Collector({Feed::matches, details}), reader_(plan) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<MatchGatherer>(needs); }

  void merge(const Place& place, std::string_view note, Results& results) override {
    results.report_match(reader_.read(results.file(), place, note));
  }

 private:
  MatchReader reader_;
};

class CountCollector : public Collector {
 public:
  CountCollector() : Collector({Feed::counts}) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<Counter>(); }

  void merge(const Place& /*place*/, std::string_view note, Results& results) override {
    results.count(engine::ByteReader(note).number());
  }

 private:
  class Counter : public Gatherer {
   public:
    void add_count(std::uint64_t hits) override { hits_ += hits; }

    void flush(Notes& notes) override {
      if (hits_ == 0) return;
      std::string note;
      engine::put_number(note, hits_);
      notes.add(note);
      hits_ = 0;
    }

   private:
    std::uint64_t hits_ = 0;
  };
};

class RecordCollector : public Collector {
 public:
  explicit RecordCollector(Feed records) : Collector({records}) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<Gatherer>(); }

  void merge_record(std::string_view bytes, Results& results) override { results.report_record(bytes); }
};

}  // namespace

std::unique_ptr<Collector> make_match_collector(const Plan& plan, const Details& details) {
  return std::make_unique<MatchCollector>(plan, details);
}

std::unique_ptr<Collector> make_count_collector() { return std::make_unique<CountCollector>(); }

std::unique_ptr<Collector> make_record_collector(Feed records) { return std::make_unique<RecordCollector>(records); }

}  // namespace barq::query
