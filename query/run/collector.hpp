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
#include "engine/formats/writer.hpp"
#include "query/plan/findings.hpp"
#include "query/run/results.hpp"
#include "query/run/source_tree.hpp"

namespace barq::query {

class TextWindow;

// What a collector is fed with.
enum class Feed : std::uint8_t {
  counts,             // Gatherer::add_count is given the number of results.
  matches,            // Gatherer::add_hit is given each result.
  rows,               // As for matches, and each tree has all that the templates of the rules can read.
  edits,              // As for rows, with the text of each tree. The collector is given all the text, in order.
  units,              // Gatherer::add_unit is given every tree, whether it has a hit or not.
  units_in_turn,      // As for units, but in order and on the calling thread, so that gatherers may share state.
  matching_records,   // Collector::merge_record is given each record with a result. Limits then count records.
  remaining_records,  // Collector::merge_record is given each other record.
};

// What a collector asks for. The search leaves out all other work.
struct Needs {
  Feed feed = Feed::counts;
  // These details are worked out for each result. `place` asks for the record and the path of every note about a node.
  Details details = {.place = false, .node = false, .bindings = false};
  bool whole_matches = false;  // A value that may match is not streamed, so it shares a tree with the hits inside it.

  bool wants_source() const { return feed == Feed::edits; }
  bool fills_templates() const { return feed == Feed::rows || feed == Feed::edits; }
  bool wants_findings() const { return feed == Feed::matches || fills_templates(); }
  bool wants_units() const { return feed == Feed::units || feed == Feed::units_in_turn; }
  bool wants_records() const { return feed == Feed::matching_records || feed == Feed::remaining_records; }
  bool wants_record(bool has_hit) const { return feed == (has_hit ? Feed::matching_records : Feed::remaining_records); }
  engine::Layout layout() const { return {details.pretty, details.text_only}; }
};

// Where the node of a note is.
struct Place {
  std::uint64_t record = 0;  // The record and the path are set only if the needs ask for places.
  std::uint64_t line = 0;
  std::uint64_t order = 0;  // This number rises in the order of the input.
  std::string_view path;
  // The text of a large node may come in parts. Such nodes are numbered from 1, and the collector is given the parts.
  std::uint64_t large_value = 0;
  TextParts* parts = nullptr;
};

// Takes the notes that a gatherer writes.
class Notes {
 public:
  // Adds a note about a place in the current tree. Notes about a later root of that tree must not come first.
  virtual void add(const engine::NodeLocation& location, std::string_view note) = 0;
  // Adds a note without a place.
  virtual void add(std::string_view note) = 0;

  virtual std::string_view file() const = 0;
  // Gives the place that a note would get, which lasts until the next call. A place depends on all the earlier pieces,
  // so asking makes the current piece wait for its turn.
  virtual Place locate(const engine::NodeLocation& location) = 0;

 protected:
  ~Notes() = default;
};

// The streamed values around a piece, starting with the record. Only the outermost kMostAncestors are listed.
using Ancestors = std::vector<std::shared_ptr<const engine::Opening>>;
constexpr std::size_t kMostAncestors = 100;

// The feed says which functions of a gatherer are called. A gatherer may be dropped with its notes, and the piece given
// to a new one.
class Gatherer {
 public:
  virtual ~Gatherer() = default;

  // The calls that follow are about another tree.
  virtual void start_tree() {}
  // Writes what the gatherer has summed up so far. This is called before an error is noted, and at the end of the
  // piece.
  virtual void flush(Notes& /*notes*/) {}

  virtual void add_count(std::uint64_t /*hits*/) {}
  virtual void add_hit(const engine::DocumentFormat& /*format*/, const Finding& /*finding*/, Notes& /*notes*/) {}
  // For edits, this shows the text of the current tree before its hits. The source lasts as long as the tree does.
  virtual void see_source(const SourceTree& /*source*/) {}

  // For units, this tells first where the piece lies. The ancestors last as long as the gatherer does.
  virtual void enter(const Ancestors& /*ancestors*/) {}
  virtual void add_unit(const engine::DocumentFormat& /*format*/, const engine::Tree& /*tree*/, Notes& /*notes*/) {}
  // The piece opens a streamed value, whose header is that value without children.
  virtual void add_opening(const engine::Tree& /*header*/) {}
  // Under --recover, this shows what was read of a unit before a fault.
  virtual void add_partial_unit(const engine::Tree& /*tree*/) {}
};

class Collector {
 public:
  explicit Collector(const Needs& own) : needs(own) {}
  virtual ~Collector() = default;

  const Needs needs;

  // Any thread may make a gatherer, and ask for the ceiling: the distance beyond which hits are of no more use.
  virtual std::unique_ptr<Gatherer> make_gatherer() = 0;
  virtual engine::Cost ceiling() const { return engine::kUnbounded; }

  // The calling thread calls all other functions, in the order of the input.
  virtual void merge(const Place& /*place*/, std::string_view /*note*/, Results& /*results*/) {}
  virtual void merge_record(std::string_view /*bytes*/, Results& /*results*/) {}
  virtual void end_file(const FileSummary& summary, Results& results) { results.report_file_end(summary); }
  virtual void finish(Results& /*results*/) {}

  // The remaining functions are called only for edits, whose collector writes out all of the input.
  // Starts a file. Its stamp is from before it was opened, and the window on its text lasts until it ends.
  virtual void start_file(TextWindow& /*text*/, const std::optional<engine::FileStamp>& /*stamp*/,
                          Results& /*results*/) {}
  // The window now has the text of this piece too.
  virtual void add_piece(const engine::Piece& /*piece*/) {}
  // No later note is about anything before this offset, which lies between two children or two records.
  virtual void settle(std::uint64_t /*offset*/) {}
  // The text in this range cannot be read, and no later note is about anything before its end.
  virtual void reject(TextRange /*range*/) {}
};

}  // namespace barq::query
