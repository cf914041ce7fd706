// One piece on its way through a search, and what a worker found in it.
#pragma once

#include <barq/search.hpp>

#include "frontends/search/collector.hpp"
#include "frontends/search/literal_filter.hpp"
#include "frontends/search/places.hpp"
#include "frontends/xml/xpath.hpp"
#include "query/sight.hpp"
#include "query/streaming/skeleton.hpp"

namespace barq::front {

// What a query keeps for all its searches.
struct Program {
  Program(std::vector<query::Rule> rules, const QueryOptions& options, std::shared_ptr<const XPath> on_hits)
      : plan(std::move(rules), options.engine, options.top), xpath(std::move(on_hits)) {
    std::vector<const query::RequiredLiterals*> wanted;
    for (const query::Route& route : plan.routes()) wanted.push_back(&route.record_literals());
    for (const DocumentFormat* format : all_formats()) filters.emplace_back(wanted, *format);
  }

  query::Plan plan;
  std::shared_ptr<const XPath> xpath;  // If it is set, it runs on each hit, and what it gives are the results.
  std::vector<LiteralFilter> filters;  // For records, by the number of the format.
  std::optional<query::Sight> sight = query::sight_of(plan, false);
  std::optional<query::Sight> sight_with_matches = query::sight_of(plan, true);
};

struct Setup {
  SearchOptions options;
  CutOptions sizes = {};
  // The bytes of notes that a piece may gather before its turn. A piece of over 512 KiB may gather more.
  std::size_t note_allowance = std::size_t{8} << 20;

  bool edits() const { return options.report >= Report::edited_input; }
  // An editor heeds the limit itself, since it needs the rest of the file too.
  std::uint64_t most_per_file() const {
    return edits() ? ~std::uint64_t{0} : options.max_per_file.value_or(~std::uint64_t{0});
  }
};

struct Job;

// Is shown the input as it goes by, and has the last word.
class Onlooker {
 public:
  virtual ~Onlooker() = default;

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
  Onlooker* onlooker = nullptr;

  bool is_looked_on() const { return onlooker != nullptr && onlooker->wants_text(); }
  const Needs& needs() const { return collector.needs; }
};

// A container that is read in many pieces. The jobs of those pieces share it.
struct StreamedValue {
  std::shared_ptr<const Opening> opening;   // Null after a fault in its opening, or in that of a value around it.
  std::optional<query::Strands> strands;    // Set if it has an opening and the search has paths.
  std::optional<query::SkeletonPlan> plan;  // These two are set if it has an opening and the search has rules.
  std::optional<query::Skeleton> skeleton;  // Only the sequencer changes it.
  std::shared_ptr<const Ancestors> ancestors = {};  // Of its children, if the collector needs them.
};

// Something to report. A worker does not know what came before its piece, so all places count from the piece's start.
struct Event {
  enum class Type : std::uint8_t {
    note,
    note_without_place,
    strand,  // The notes that follow, of which there may be none, are of hits by the strand with the number `begin`.
    record,
    reject,
    warning,
    error,
    fatal_error,  // Reading cannot go on within the piece.
  };

  Type type = Type::note;
  // A note's path starts with a position, such as /3 or /item[4], to which the siblings in earlier pieces must be
  // added.
  bool has_counted_step = false;
  std::uint32_t record = 0;  // From 0.
  std::uint32_t siblings_before = 0;
  Extent place = {};
  // For a record or reject, a range of the piece. For all else, of the job's `text`: a message, or a note after the
  // name of its counted step and the rest of its path.
  std::size_t begin = 0;
  std::size_t end = 0;
};

// What reading a piece tells about the places after it.
struct PieceCounts {
  std::uint64_t size = 0;
  Extent extent;
  std::uint64_t records = 0;
  SiblingCounts children;
};

// The children of a streamed value in one piece, for its skeleton.
struct ChildList {
  struct Location {
    std::uint32_t unit_begin;
    engine::Node root;
    std::uint64_t lead;
  };

  std::vector<Location> locations;
  std::vector<std::uint32_t> summaries;  // For each child, a number in `distinct_summaries`.
  engine::Interner distinct_summaries;
};

// What a worker leaves for the sequencer.
struct Scan {
  PieceCounts counts;
  bool has_hit = false;  // One that counts, whatever the sequencer finds.
  std::vector<Event> events;
  std::string text;
  ChildList children;
  std::optional<Site> last_child;  // Of the streamed value around the piece, if the source is needed.
  std::vector<query::Sighting> sightings;
};

struct Job {
  // Set when it is cut.
  Piece piece;
  std::string_view file = {};
  std::shared_ptr<const Dialect> dialect = {};
  bool can_reread = false;
  std::uint64_t position = 0;                  // Of its source.
  std::size_t depth = 0;                       // How many streamed values are open before it,
  std::shared_ptr<StreamedValue> outer = {};   // and the innermost of them.
  std::shared_ptr<StreamedValue> opened = {};  // By this piece.
  std::optional<Fault> opening_fault = {};     // Only a warning if `opened` has an opening.
  std::vector<Fault> faults_passed_in_opening = {};

  // Set when it is scanned.
  Scan scan = {};
  bool is_postponed = false;  // It has no scan yet, and gets one in its turn.

  // The pipeline's, under its lock.
  std::size_t weight = 0;  // Roughly, the memory that it may hold while it waits for its turn.
  bool awaits_scan = false;
  bool is_done = false;
};

// A piece in an index. These throw ReadError.
class StoredPiece {
 public:
  virtual ~StoredPiece() = default;

  virtual const PieceCounts& counts() const = 0;
  // Gives the piece its text.
  virtual void load(Piece& piece) const = 0;
  // How many hits of the rules without a path it holds, counted up to `most`, if the index can tell without the text.
  virtual std::optional<std::uint64_t> count_hits(std::uint64_t most) const = 0;
  // False only if it lacks them. They must last as long as the search.
  virtual bool may_hold(const query::RequiredLiterals& literals) const = 0;
};

}  // namespace barq::front
