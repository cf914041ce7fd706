// The part of a worker that hands the hits of a unit to the gatherer.
#include <algorithm>

#include "query/run/worker.hpp"

namespace barq::query {

void Worker::report_unit(std::span<const Hit> hits, bool is_record) {
  if (!strands_.empty()) return report_by_strands(hits);
  const bool has_result = !hits.empty() && report_hits(hits);
  if (is_record) end_record(has_result);
}

// Returns whether the hits give any results.
bool Worker::report_hits(std::span<const Hit> hits) {
  if (stage_->results_are_hits) hits = hits.first(std::min<std::uint64_t>(hits.size(), room_));
  const std::uint64_t results = stage_->gather(hits, *job_->piece.format, *context_, *gatherer_, events_);
  if (results == 0 && !stage_->results_are_hits) return false;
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
      stage_->gather(same, *job_->piece.format, *context_, *gatherer_, events_);
    }
    hits = hits.subspan(same.size());
  }
}

void Worker::end_record(bool has_hit) {
  if (!needs().wants_record(has_hit)) return;
  events_.add_record(units_.unit());
  --room_;
}

}  // namespace barq::query
