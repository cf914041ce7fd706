// One piece on its way through a search, and what a worker found in it.
#pragma once

#include <atomic>
#include <barq/search.hpp>
#include <functional>

#include "frontends/input/reader.hpp"
#include "frontends/search/literal_filter.hpp"
#include "frontends/search/match_body.hpp"
#include "query/streaming/skeleton.hpp"

namespace barq::front {

// What a query keeps for all its searches.
struct Program {
  Program(std::vector<query::Rule> rules, const QueryOptions& options)
      : plan(std::move(rules), options.engine, options.top) {
    for (const DocumentFormat* format : all_formats()) filters.emplace_back(plan, *format);
  }

  query::Plan plan;
  std::vector<LiteralFilter> filters;  // By the number of the format.
};

// Takes the place of the query: it is shown every unit in order, and may name nodes to report, each with a number of
// its own choice as the distance.
using Visitor = std::function<void(const engine::Tree&, const DocumentFormat&, std::vector<query::Hit>&)>;

// What stays the same during one search.
struct Setup {
  SearchOptions options;
  PieceSizes sizes = {};
  Visitor visitor = {};

  bool selects_records() const { return options.report >= Report::matching_records; }
  std::uint64_t most_per_file() const { return options.max_per_file.value_or(~std::uint64_t{0}); }
  Details details() const {
    return options.report == Report::matches ? options.details : Details{false, false, false, false};
  }
};

// A value of the spine. After a fault in its opening, or in that of a value around it, it has no frame.
struct Scope {
  std::shared_ptr<const Frame> frame;
  std::optional<query::SkeletonPlan> plan;
  std::optional<query::Skeleton> skeleton;
};

// Places count from the start of the piece, and records from 0.
struct Event {
  enum class Type : std::uint8_t { match, count, record, reject, warning, error, fatal_error };

  Type type = Type::match;
  bool has_counted_step = false;
  std::uint32_t rule = 0;
  std::uint64_t number = 0;  // A match's distance, or a count.
  std::uint64_t record = 0;
  std::uint64_t siblings_before = 0;
  Extent place = {};
  // A record or reject is in the piece. A message, or a match's step name, path and body, is in the job's text.
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct ChildNote {
  std::uint32_t unit_begin;
  engine::Node root;
};

// What reading a piece tells about the places after it.
struct Tally {
  std::uint64_t size = 0;
  Extent extent;
  std::uint64_t records = 0;
  SiblingCounts children;
};

struct Job {
  Piece piece;
  std::shared_ptr<const Dialect> dialect;
  bool can_reread = false;
  std::size_t depth = 0;         // How many values are open before it,
  std::shared_ptr<Scope> scope;  // and the innermost of them.
  std::shared_ptr<Scope> opened;
  std::optional<Fault> opening_fault;  // Only a warning if the opened scope has a frame.

  Tally tally;
  std::vector<Event> events;
  std::string text;
  std::vector<ChildNote> children;
  std::vector<std::uint32_t> child_summaries;
  engine::Interner summaries;
  std::size_t weight = 0;  // Roughly, the memory that it may hold while it waits for its turn.
  bool is_done = false;
};

// A piece in an index. These throw ReadError.
class StoredPiece {
 public:
  virtual ~StoredPiece() = default;

  virtual const Tally& tally() const = 0;
  // Gives the piece its text.
  virtual void load(Piece& piece) const = 0;
  // How many matches it holds, counted up to `most`, if the index can tell without the text.
  virtual std::optional<std::uint64_t> count(std::uint64_t most) const = 0;
};

}  // namespace barq::front
