#include "frontends/collect/collectors.hpp"

#include <algorithm>
#include <atomic>
#include <map>

#include "frontends/collect/match_body.hpp"
#include "frontends/editing/editor.hpp"
#include "frontends/input/bytes.hpp"
#include "frontends/templates/template_collector.hpp"

namespace barq::front {
namespace {

// Reports each match.
class MatchCollector : public Collector {
 public:
  MatchCollector(const query::Plan& plan, const Details& details)
      : Collector({.each_hit = true, .details = details, .document_order = true}), reader_(plan) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<MatchGatherer>(needs); }

  void merge(const Place& place, std::string_view note, Results& results) override {
    results.report_match(reader_.read(results.file(), place, note));
  }

 private:
  MatchReader reader_;
};

// Counts the matches.
class CountCollector : public Collector {
 public:
  CountCollector() : Collector({}) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<Counter>(); }

  void merge(const Place& /*place*/, std::string_view note, Results& results) override {
    results.count(ByteReader(note).number());
  }

 private:
  class Counter : public Gatherer {
   public:
    void add_count(std::uint64_t hits) override { hits_ += hits; }

    void flush(Notes& notes) override {
      if (hits_ == 0) return;
      std::string note;
      put_number(note, hits_);
      notes.add(note);
      hits_ = 0;
    }

   private:
    std::uint64_t hits_ = 0;
  };
};

// Passes on the whole records that hold a match, or those that hold none.
class RecordCollector : public Collector {
 public:
  explicit RecordCollector(Needs::Records records) : Collector({.records = records}) {}

  std::unique_ptr<Gatherer> make_gatherer() override { return std::make_unique<Gatherer>(); }

  void merge_record(std::string_view bytes, Results& results) override { results.report_record(bytes); }
};

// Keeps the N nearest matches of all the input, and reports them at the end. Only then is each file's count known.
class NearestCollector : public Collector {
 public:
  // They go on to `reporter`, whose notes must start as a match's do.
  NearestCollector(std::unique_ptr<Collector> reporter, std::size_t wanted, bool only_counts)
      : Collector(in_any_order(reporter->needs)),
        reporter_(std::move(reporter)),
        wanted_(wanted),
        only_counts_(only_counts) {}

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

  static Needs in_any_order(Needs needs) {
    needs.document_order = false;
    return needs;
  }

  std::unique_ptr<Collector> reporter_;
  std::size_t wanted_;
  bool only_counts_;
  std::map<Rank, Kept> nearest_;
  std::vector<EndedFile> files_;
  std::atomic<engine::Cost> ceiling_ = engine::kUnbounded;  // The distance of the last of them, once there are enough.
};

class VisitingGatherer : public Gatherer {
 public:
  explicit VisitingGatherer(const UnitVisitor::Visit& visit) : visit_(visit) {}

  void add_unit(const DocumentFormat& format, const engine::Tree& tree, Notes& /*notes*/) override {
    visit_(format, tree);
  }

 private:
  const UnitVisitor::Visit& visit_;
};

Details details_for(const query::Plan& plan, const SearchOptions& options) {
  if (options.report != Report::matches) return Needs().details;
  const auto has_variables = [](const query::Route& route) { return !route.rule->variables.empty(); };
  Details details = options.details;
  details.bindings = details.bindings && std::ranges::any_of(plan.routes(), has_variables);
  // The parts are read when the match is reported. The text must still be at hand then, and known to be sound.
  details.in_parts =
      details.in_parts && details.node && !details.bindings && !details.edits && plan.top() == 0 && options.validate;
  return details;
}

std::unique_ptr<Collector> make_reporter(const query::Plan& plan, const SearchOptions& options) {
  if (options.report != Report::counts && plan.has_templates()) return make_template_collector(plan, options);
  if (options.report == Report::columns)
    throw OptionError("columns are made from the lines of a template, and the query has none");
  return std::make_unique<MatchCollector>(plan, details_for(plan, options));
}

}  // namespace

std::unique_ptr<Collector> make_collector(const query::Plan& plan, const SearchOptions& options) {
  if (options.report >= Report::edited_input) {
    if (!plan.has_edits()) throw OptionError("the query has no edit");
    return make_editor(plan, options);
  }
  if (plan.has_edits() && options.report != Report::counts)
    throw OptionError("a query with edits reports no matches or records; it can make its edits, or count");
  if (plan.top() > 0) {
    if (options.max_per_file || options.report == Report::matching_records ||
        options.report == Report::remaining_records) {
      throw OptionError("--top ranks all the input, so it goes with neither -m nor the selection of records");
    }
    return std::make_unique<NearestCollector>(make_reporter(plan, options), plan.top(),
                                              options.report == Report::counts);
  }
  switch (options.report) {
    case Report::matches:
    case Report::columns: return make_reporter(plan, options);
    case Report::counts: return std::make_unique<CountCollector>();
    case Report::matching_records: return std::make_unique<RecordCollector>(Needs::Records::with_hit);
    case Report::remaining_records: return std::make_unique<RecordCollector>(Needs::Records::without_hit);
    case Report::edited_input:
    case Report::edit_diffs:
    case Report::edits_in_place: break;
  }
  throw OptionError("unknown kind of report");
}

std::unique_ptr<Gatherer> UnitVisitor::make_gatherer() { return std::make_unique<VisitingGatherer>(visit_); }

}  // namespace barq::front
