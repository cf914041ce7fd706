// What a worker finds in one piece.
#pragma once

#include "engine/base/interner.hpp"
#include "query/run/places.hpp"
#include "query/run/source_tree.hpp"
#include "query/streaming/strands.hpp"

namespace barq::query {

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
  std::uint32_t record = 0;  // The records of a piece count from 0.
  std::uint32_t siblings_before = 0;
  Extent place = {};
  // A record or reject has a range of the piece here. Any other event has one of the job's `text`: a message, or a note
  // after the name of its counted step and the rest of its path.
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
    std::uint64_t gap_begin;
  };

  std::vector<Location> locations;
  std::vector<std::uint32_t> summaries;  // For each child, a number in `distinct_summaries`.
  engine::Interner distinct_summaries;
};

// What a worker leaves for the sequencer.
struct Scan {
  PieceCounts counts;
  bool has_hit = false;  // The piece has a hit that counts, whatever the sequencer finds.
  std::vector<Event> events;
  std::string text;
  ChildList children;
  std::optional<Site> last_child;  // The last child of the streamed value around the piece, if the source is needed.
  std::vector<Sighting> sightings;
};

}  // namespace barq::query
