// What becomes of the hits of a search: they are printed, counted, ranked, and so on. Each of these is a collector, and
// the rest of the search knows none of them.
//
// A collector has two halves, because hits are found on many threads and in any order, but must be reported on one
// thread and in the order of the input:
//
//   any thread       Gatherer    one for each piece; is shown each hit while its tree exists, and writes notes
//   calling thread   Collector   is given the notes in order, each with its place in the file, and reports
//
// A note is bytes whose meaning only the collector knows. That lets the search do the rest in the same way for all: it
// puts notes in order among the errors, bounds the memory that they take, and holds them on disk while a streamed value
// around them may still match. A hit on a streamed value goes to a gatherer like any other.
#pragma once

#include "engine/formats/format.hpp"
#include "query/plan/findings.hpp"
#include "query/run/results.hpp"
#include "query/run/source_tree.hpp"

namespace barq::query {

class TextWindow;

// What a collector has to be given. The search leaves out all other work.
struct Needs {
  enum class Records : std::uint8_t { none, with_hit, without_hit };

  bool each_hit = false;  // Otherwise, only how many there are.
  // Of each hit. Its `place` asks for the record and the path of every note about a node.
  Details details = {.place = false, .node = false, .bindings = false};
  bool document_order = false;  // A value's notes before those from inside it, even if it is streamed.
  bool finds_own_rows = false;  // Findings need no bindings, but their trees need all that can be bound.
  bool whole_matches = false;   // A value that may match is not streamed, so it shares a tree with the hits inside it.
  bool source = false;          // The text of each tree, and all the text in order. The collector is then an Editor.
  bool each_unit = false;       // Every tree, whether it has a hit or not.
  bool ancestors = false;       // And the streamed values that it is in.
  bool partial_units = false;   // Under --recover, also what was read of one before a fault.
  bool one_piece_at_a_time = false;  // Gatherers run in order on the calling thread, so they may share state.
  Records records = Records::none;   // Whose text is wanted. Limits then count these, and not hits.

  engine::Layout layout() const { return {details.pretty, details.text_only}; }
  bool wants_record(bool has_hit) const { return records == (has_hit ? Records::with_hit : Records::without_hit); }
};

// Where the node of a note is.
struct Place {
  std::uint64_t record = 0;  // This and the path are set only if they are needed.
  std::uint64_t line = 0;
  std::uint64_t order = 0;  // Rises in the order of the input.
  std::string_view path;
  // If the node's text comes in parts: its number among such values, from 1, and for the collector the parts.
  std::uint64_t large_value = 0;
  TextParts* parts = nullptr;
};

class Notes {
 public:
  // A note about a place in the tree in hand. Those in a later root must not come before it.
  virtual void add(const engine::Spot& spot, std::string_view note) = 0;
  // A note without a place.
  virtual void add(std::string_view note) = 0;

  virtual std::string_view file() const = 0;
  // The place that a note would get, which lasts until the next call. It depends on all the earlier pieces, so asking
  // makes this one wait for its turn.
  virtual Place locate(const engine::Spot& spot) = 0;

 protected:
  ~Notes() = default;
};

// The streamed values around a piece, from the record on, and no more than this many.
using Ancestors = std::vector<std::shared_ptr<const engine::Opening>>;
constexpr std::size_t kMostAncestors = 100;

// A gatherer may be dropped with its notes, and the piece given to a new one.
class Gatherer {
 public:
  virtual ~Gatherer() = default;

  // For one that needs ancestors: where its piece is, which lasts as long as it does, and a value that the piece opens.
  virtual void enter(const engine::DocumentFormat& /*format*/, const Ancestors& /*ancestors*/) {}
  virtual void add_opening(const engine::Tree& /*header*/) {}

  // The calls that follow are about another tree.
  virtual void start_tree() {}
  // For one that needs the source: that of this tree, which lasts as long.
  virtual void see_source(const SourceTree& /*source*/) {}
  // Which of these three are called depends on the needs.
  virtual void add_unit(const engine::DocumentFormat& /*format*/, const engine::Tree& /*tree*/, Notes& /*notes*/) {}
  virtual void add_hit(const engine::DocumentFormat& /*format*/, const Finding& /*finding*/, Notes& /*notes*/) {}
  virtual void add_count(std::uint64_t /*hits*/) {}

  // Writes what it has summed up so far. It is called before an error is noted, and at the end of the piece.
  virtual void flush(Notes& /*notes*/) {}
};

class Collector {
 public:
  explicit Collector(const Needs& own) : needs(own) {}
  virtual ~Collector() = default;

  const Needs needs;

  // Any thread may call these two.
  virtual std::unique_ptr<Gatherer> make_gatherer() = 0;
  // Hits further away than this are of no more use.
  virtual engine::Cost ceiling() const { return engine::kUnbounded; }

  // The calling thread calls the rest, in the order of the input.
  virtual void merge(const Place& /*place*/, std::string_view /*note*/, Results& /*results*/) {}
  virtual void merge_record(std::string_view /*bytes*/, Results& /*results*/) {}
  virtual void end_file(const FileSummary& summary, Results& results) { results.report_file_end(summary); }
  virtual void finish(Results& /*results*/) {}
};

// A collector that writes all the input. Its notes are about text that it has been given.
class Editor : public Collector {
 public:
  using Collector::Collector;

  // The stamp is from before the file was opened. The text lasts until the file ends.
  virtual void start_file(TextWindow& text, const std::optional<engine::FileStamp>& stamp, Results& results) = 0;
  // The window has its text now.
  virtual void add_piece(const engine::Piece& piece) = 0;
  // No later note is about anything before this offset, which is a lead or lies between records.
  virtual void settle(std::uint64_t offset) = 0;
  // This text cannot be read. The same goes for later notes as above.
  virtual void reject(TextRange range) = 0;
};

}  // namespace barq::query
