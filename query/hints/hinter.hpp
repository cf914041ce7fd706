// Says why a search found nothing, or what it nearly found.
//
// While the search runs, the hinter only keeps a sample of the input (sample.hpp). If a hint is wanted at the end, each
// rule gets a diagnosis on that sample (diagnosis.hpp), which looks for a pattern's flaws (flaws.hpp) and a path's dead
// ends (dead_ends.hpp). An XPath expression has its names checked (xpath_names.hpp).
#pragma once

#include <atomic>

#include "query/hints/diagnosis.hpp"

namespace barq::query {

class Hinter final : public Observer {
 public:
  // The program and the options must outlive the hinter.
  Hinter(const Program& program, const SearchOptions& options) : program_(program), options_(options) {}

  bool wants_text() const override { return wants_text_.load(std::memory_order_relaxed); }
  void see(const Job& job, std::uint64_t lines_before, const Results& results) override;
  void finish(Results& results) override;

 private:
  std::vector<Error> explain_miss(std::vector<Diagnosis>& diagnoses);
  std::vector<Error> list_near_misses(const std::vector<Diagnosis>& diagnoses) const;
  std::vector<Diagnosis> diagnose();
  Error about_rule(std::size_t rule, const std::string& start, const Error& hint) const;

  const Program& program_;
  const SearchOptions& options_;
  std::atomic<bool> wants_text_ = true;
  Sample sample_;
};

}  // namespace barq::query
