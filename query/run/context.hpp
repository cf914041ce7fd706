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
  std::shared_ptr<const XPath> xpath;  // An expression runs on each hit, and what it gives are the results.
  TemplateReads templates_read = template_reads_of(plan);
  // The first projection is for finding hits, and the second for showing them too.
  Projections for_finding{plan, xpath ? MatchUse::whole : MatchUse::none};
  Projections for_showing{plan, plan.has_templates() && !xpath ? MatchUse::templates : MatchUse::whole};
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

// An observer is shown the input as it goes by, and may report something after all the results. Hints come from one.
class Observer {
 public:
  virtual ~Observer() = default;

  // Any thread may ask whether the observer wants more text. Once the answer is no, it stays so.
  virtual bool wants_text() const = 0;
  // The calling thread shows the observer each job in order, for as long as it wants text.
  virtual void see(const Job& job, std::uint64_t lines_before, const Results& results) = 0;
  // The calling thread calls this after the collector has finished.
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
  // Whether the text of every piece is still of use after its scan, because it may be passed on or is observed.
  bool uses_scanned_text() const {
    return needs().wants_records() || needs().wants_source() || setup.options.report_rejects || is_observed();
  }
  // Whether a value's notes must come before those from inside it, even if it is streamed. --top ranks them anyway.
  bool keeps_document_order() const { return needs().wants_findings() && program.plan.top() == 0; }
  // Whether the matches in what was read of a unit before a fault count. A record that is passed on must be whole.
  bool salvages(const engine::Dialect& dialect) const {
    return dialect.recover && !needs().wants_records() && !needs().wants_source();
  }
  // Whether all of every unit has to be built. What is only checked leaves nothing to salvage, and JSON in a string has
  // spellings without end.
  bool builds_all(const engine::Dialect& dialect) const {
    return needs().wants_units() || salvages(dialect) || !dialect.unpack.empty();
  }
  // Gives what the search can see of a record, or null if that is all of it.
  const engine::Projection* projection(const engine::Dialect& dialect) const {
    if (builds_all(dialect) || needs().wants_source()) return nullptr;
    const bool shows = needs().details.node || needs().details.edits || needs().fills_templates();
    return (shows ? program.for_showing : program.for_finding).of_record();
  }
  // Whether trees must have all that a variable can stand for.
  bool binds_variables() const {
    return needs().details.bindings || (needs().fills_templates() && program.templates_read.variables);
  }
};

}  // namespace barq::query
