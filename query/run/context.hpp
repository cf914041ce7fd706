// What all the pieces of a search share.
#pragma once

#include <barq/search.hpp>

#include "query/paths/xpath.hpp"
#include "query/plan/projections.hpp"
#include "query/plan/template_reads.hpp"
#include "query/run/collector.hpp"
#include "query/run/report_traits.hpp"

namespace barq::query {

// What a query keeps for all its searches.
struct Program {
  Program(std::vector<Rule> rules, const QueryOptions& options, std::shared_ptr<const XPath> on_hits)
      : plan(std::move(rules), options.engine, options.top), xpath(std::move(on_hits)) {}

  Plan plan;
  std::shared_ptr<const XPath> xpath;  // If it is set, it runs on each hit, and what it gives are the results.
  TemplateReads templates_read = template_reads_of(plan);
  std::optional<engine::Projection> projection = projection_of(plan, false);
  std::optional<engine::Projection> projection_with_matches = projection_of(plan, true);
};

struct Setup {
  SearchOptions options;
  engine::CutOptions sizes = {};
  // The bytes of notes that a piece may gather before its turn. A piece of over 512 KiB may gather more.
  std::size_t note_allowance = std::size_t{8} << 20;

  bool edits() const { return traits_of(options.report).makes_edits; }
  // An editor heeds the limit itself, since it needs the rest of the file too.
  std::uint64_t most_per_file() const {
    return edits() ? ~std::uint64_t{0} : options.max_per_file.value_or(~std::uint64_t{0});
  }
};

struct Job;

// Is shown the input as it goes by, and has the last word.
class Observer {
 public:
  virtual ~Observer() = default;

  // Any thread may ask. Once false it stays so.
  virtual bool wants_text() const = 0;
  // The calling thread calls these two: the first with each job that it wants, in order.
  virtual void see(const Job& job, std::uint64_t lines_before, const Results& results) = 0;
  virtual void finish(Results& results) = 0;
};

// What stays the same during one search.
struct SearchContext {
  const Program& program;
  const Setup& setup;
  Collector& collector;
  Observer* observer = nullptr;

  bool is_observed() const { return observer != nullptr && observer->wants_text(); }
  const Needs& needs() const { return collector.needs; }
  // Whether a value's notes must come before those from inside it, even if it is streamed. --top ranks them anyway.
  bool keeps_document_order() const { return needs().wants_findings() && program.plan.top() == 0; }
  // Whether trees must have all that a variable can stand for.
  bool binds_variables() const {
    return needs().details.bindings || (needs().fills_templates() && program.templates_read.variables);
  }
};

}  // namespace barq::query
