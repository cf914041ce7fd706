// A diagnosis tries one rule on each record of the sample, and keeps the likeliest cause of its miss.
#pragma once

#include <map>

#include "query/hints/dead_ends.hpp"
#include "query/hints/flaws.hpp"
#include "query/hints/sample.hpp"

namespace barq::query {

constexpr std::size_t kMostHints = 3;

// Near misses are values that failed for one and the same reason, and for no other.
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
  // Gives the causes for which the nearest value fails. If no value came near, says what the input lacks.
  std::vector<Error> causes() const;
  std::vector<NearMisses> near_misses() const;

 private:
  void follow_path(const SampledRecord& record);
  void try_pattern(const SampledRecord& record, engine::Node value);
  void count_near_miss(const SampledRecord& record, const Flaw& flaw, bool is_tried_by_choice);
  void keep_causes(const SampledRecord& record, engine::Node value, std::vector<Flaw> flaws);

  Rule rule_;
  engine::Pattern partial_;  // This is the rule's pattern as -p would read it.
  FlawFinder finder_;
  PathEvaluator paths_;
  std::vector<DeadEnd> dead_ends_;
  std::vector<engine::Node> selected_;  // The rule's path selects these values in the present record.

  bool has_match_ = false;
  bool has_selected_ = false;
  bool has_met_json_ = false;
  bool has_met_xml_ = false;
  // The nearest value so far has flaws of this total cost, and these causes put them in words.
  std::size_t cost_ = ~std::size_t{0};
  std::vector<Error> causes_;
  // Of the dead ends in the furthest segment that the path has reached, the cheapest cause is kept.
  std::size_t furthest_segment_ = 0;
  int dead_end_cost_ = 0;
  std::size_t dead_ends_explained_ = 0;
  std::optional<Error> dead_end_cause_;
  // The key is the id of a pattern's part and the type of its flaw, or the number of a segment and -1.
  std::map<std::pair<std::size_t, int>, NearMisses> near_misses_;
};

}  // namespace barq::query
