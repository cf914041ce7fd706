// The stage between matching and gathering, which turns hits into results.
//
//   runner --hits--> stage --results--> gatherer
//
// Mostly a hit is its own result. But a query may have an expression that runs on each hit, as XPath does, and then a
// hit gives any number of results. A hit without results is no match, for counts and the selection of records too.
// The rest of the search knows nothing else of such an expression.
#pragma once

#include "query/run/nesting.hpp"

namespace barq::query {

// A stage holds working memory, so each thread needs its own.
class ResultStage {
 public:
  explicit ResultStage(bool passes_hits_on) : results_are_hits(passes_hits_on) {}
  virtual ~ResultStage() = default;

  // If each hit is exactly one result, hits may be counted by an index, and cut off at a limit beforehand.
  const bool results_are_hits;

  // Whether the stage looks inside a hit of this kind, so that the skeleton of a streamed one will not do.
  virtual bool reads_whole(engine::Kind kind) const = 0;

  // Gives the gatherer the results of hits on the runner's tree, or only their number if the collector needs no more,
  // and returns that number. It may throw engine::WorkLimitExceeded: before the first result if results are hits.
  virtual std::uint64_t gather(std::span<const Hit> hits, const engine::DocumentFormat& format,
                               const SearchContext& context, Gatherer& gatherer, Notes& notes) = 0;
};

// Makes the stage that the program asks for. The runner and the readers are the thread's own, and must outlive it.
std::unique_ptr<ResultStage> make_result_stage(const Program& program, Runner& runner, Readers& readers);

}  // namespace barq::query
