#pragma once

#include <barq/inspect.hpp>
#include <mutex>

#include "query/results/shape.hpp"
#include "query/run/collector.hpp"

namespace barq::query {

// Each piece gets a small shape of its own, on any thread, and those are merged. The workers are told of the maps that
// have been found, since it is slow to make a node for each of their keys only to merge it.
class ShapeCollector : public Collector {
 public:
  ShapeCollector() : Collector({Feed::units}) {}

  std::unique_ptr<Gatherer> make_gatherer() override;
  void merge(const Place& place, std::string_view note, Results& results) override;
  void end_file(const FileSummary& /*summary*/, Results& /*results*/) override {}

  // The collector takes no more notes after this.
  std::vector<Field> fields();

 private:
  void tidy_up();

  // JSON records are the `any` of its members, and XML documents are its items.
  ShapeNode root_;
  std::size_t most_names_ = kMostNames;  // The limit sinks if the shape grows too large.
  std::uint64_t next_order_ = 0;
  std::uint64_t values_opened_ = 0;
  // The numbers of the open streamed values, by the depth of their children.
  std::vector<std::uint64_t> open_values_ = {0};
  std::size_t bytes_until_tidying_ = 0;

  std::mutex mutex_;
  std::shared_ptr<const ShapeNode> known_maps_;  // The mutex guards the known maps.
};

}  // namespace barq::query
