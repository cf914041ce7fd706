// One rule's search of the sample for the likeliest cause of a miss.
#pragma once

#include <map>

#include "query/hints/dead_ends.hpp"
#include "query/hints/flaws.hpp"
#include "query/hints/sample.hpp"

namespace barq::query {

constexpr std::size_t kMostHints = 3;

// Values that failed for one and the same reason, and no other.
struct NearMisses {
  std::uint64_t count = 0;
  std::optional<Error> first;
};

class Diagnosis {
 public:
  explicit Diagnosis(const Rule& rule);

  void look_at(const SampledRecord& record);

  // Whether the rule matches in the sample after all.
  bool has_match() const { return has_match_; }
  // Those of the nearest value. If nothing came near, says what the input lacks.
  std::vector<Error> causes() const;
  std::vector<NearMisses> near_misses() const;

 private:
  void follow_path(const SampledRecord& record);
  void try_pattern(const SampledRecord& record, engine::Node value);
  void count_near_miss(const SampledRecord& record, const Flaw& flaw, bool is_tried_by_choice);
  void keep_causes(const SampledRecord& record, engine::Node value, std::vector<Flaw> flaws);

  Rule rule_;
  engine::Pattern partial_;  // The pattern as -p would read it.
  FlawFinder finder_;
  PathEvaluator paths_;
  std::vector<DeadEnd> dead_ends_;
  std::vector<engine::Node> selected_;  // By the path, in the record in hand.

  bool has_match_ = false;
  bool has_selected_ = false;
  bool has_met_json_ = false;
  bool has_met_xml_ = false;
  std::size_t cost_ = ~std::size_t{0};
  std::vector<Error> causes_;
  std::size_t furthest_segment_ = 0;
  int dead_end_cost_ = 0;
  std::size_t dead_ends_explained_ = 0;
  std::optional<Error> dead_end_cause_;
  std::map<std::pair<std::size_t, int>, NearMisses> near_misses_;  // By the part or segment, and the kind of flaw.
};

}  // namespace barq::query
