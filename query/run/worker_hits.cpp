// The part of a worker that hands the hits of a unit to the gatherer.
#include <algorithm>

#include "query/run/worker.hpp"

namespace barq::query {

namespace {

Findings::Wanted wanted_of_findings(const Needs& needs) {
  return {needs.details.bindings, needs.details.edits, needs.details.each_row};
}

// Puts each note about a node at one spot instead.
class NotesAtSpot final : public Notes {
 public:
  NotesAtSpot(Notes& notes, const engine::Spot& spot) : notes_(notes), spot_(spot) {}

  void add(const engine::Spot& /*node*/, std::string_view note) override { notes_.add(spot_, note); }
  void add(std::string_view note) override { notes_.add(note); }
  std::string_view file() const override { return notes_.file(); }
  Place locate(const engine::Spot& /*node*/) override { return notes_.locate(spot_); }

 private:
  Notes& notes_;
  const engine::Spot& spot_;
};

}  // namespace

void Worker::report_unit(std::span<const Hit> hits, bool is_record) {
  if (!strands_.empty()) return report_by_strands(hits);
  const bool has_result = !hits.empty() && report_hits(hits);
  if (is_record) end_record(has_result);
}

// Returns whether they are or give any results.
bool Worker::report_hits(std::span<const Hit> hits) {
  if (!xpath_) hits = hits.first(std::min<std::uint64_t>(hits.size(), room_));
  const std::uint64_t results = gather(hits, *job_->piece.format, *context_, *gatherer_, events_);
  if (xpath_ && results == 0) return false;
  if (!needs().wants_records()) room_ -= std::min(results, room_);
  job_->scan.has_hit = true;
  return true;
}

// The sequencer is told which strand each stretch of the notes comes from.
void Worker::report_by_strands(std::span<const Hit> hits) {
  while (!hits.empty()) {
    const std::span same = first_of_one_strand(hits);
    const std::uint32_t strand = same[0].strand;
    if (strand != 0 || events_.is_in_strand()) {
      gatherer_->flush(events_);
      events_.add_strand(strand);
    }
    if (strand == 0) {
      report_hits(same);
    } else {
      gather(same, *job_->piece.format, *context_, *gatherer_, events_);
    }
    hits = hits.subspan(same.size());
  }
}

std::uint64_t Worker::gather(std::span<const Hit> hits, const engine::DocumentFormat& format,
                             const SearchContext& context, Gatherer& gatherer, Notes& notes) {
  if (xpath_) return &format == &engine::xml_format() ? gather_by_xpath(hits, context, gatherer, notes) : 0;
  const Needs& needs = context.needs();
  if (needs.wants_findings()) {
    findings_.prepare(runner_, hits, wanted_of_findings(needs), context.setup.note_allowance);
    for (std::size_t index = 0; index < findings_.size(); ++index) gatherer.add_hit(format, findings_.at(index), notes);
  } else {
    gatherer.add_count(hits.size());
  }
  return hits.size();
}

// Each result has the rule, the distance and the bindings of the hit that it comes from.
std::uint64_t Worker::gather_by_xpath(std::span<const Hit> hits, const SearchContext& context, Gatherer& gatherer,
                                      Notes& notes) {
  Findings::Wanted wanted = wanted_of_findings(context.needs());
  wanted.edits = false;
  const bool is_on_documents = context.program.plan.keeps_path_order();
  findings_.prepare(runner_, hits, wanted, context.setup.note_allowance);
  std::uint64_t total = 0;
  for (std::size_t index = 0; index < hits.size(); ++index) {
    const std::size_t results =
        xpath_->run(runner_.tree(), readers_.asides(engine::xml_format()), hits[index].node, is_on_documents);
    total += results;
    if (results == 0 || !context.needs().wants_findings()) continue;
    Finding finding = findings_.at(index);
    for (std::size_t result = 0; result < results; ++result) {
      xpath_->visit(result, [&](engine::Value value, const engine::Spot& spot) {
        finding.value = value;
        finding.aside_parent = spot.node;
        finding.aside_offset = spot.step.empty() ? std::nullopt : std::optional(spot.offset);
        NotesAtSpot at_spot(notes, spot);
        gatherer.add_hit(engine::xml_format(), finding, at_spot);
      });
    }
  }
  if (!context.needs().wants_findings()) gatherer.add_count(total);
  return total;
}

void Worker::end_record(bool has_hit) {
  if (!needs().wants_record(has_hit)) return;
  events_.add_record(units_.unit());
  --room_;
}

}  // namespace barq::query
