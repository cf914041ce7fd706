// One piece on its way through a search.
#pragma once

#include "query/run/context.hpp"
#include "query/run/scan.hpp"
#include "query/streaming/skeleton.hpp"

namespace barq::query {

// A container that is read in many pieces. The jobs of those pieces share it.
struct StreamedValue {
  std::shared_ptr<const engine::Opening>
      opening;                       // Null after a fault in its opening, or in that of a value around it.
  std::optional<Strands> strands;    // Set if it has an opening and the search has paths.
  std::optional<SkeletonPlan> plan;  // These two are set if it has an opening and the search has rules.
  std::optional<Skeleton> skeleton;  // Only the sequencer changes it.
  std::shared_ptr<const Ancestors> ancestors = {};  // Of its children, if the collector needs them.
  const engine::Projection* projection = nullptr;   // What the search can see of the value; null stands for all of it.
};

// A piece in an index. These throw ReadError.
class StoredPiece {
 public:
  virtual ~StoredPiece() = default;

  virtual const PieceCounts& counts() const = 0;
  // Gives the piece its text.
  virtual void load(engine::Piece& piece) const = 0;
  // How many hits of the rules without a path it holds, counted up to `most`, if the index can tell without the text.
  virtual std::optional<std::uint64_t> count_hits(std::uint64_t most) const = 0;
  // False only if it lacks them. They must last as long as the search.
  virtual bool may_hold(const RequiredLiterals& literals) const = 0;
};

// The pieces of one file in an index. They come without their text, which is loaded only if it is needed.
class StoredSource : public engine::PieceSource {
 public:
  // Gives the stored form of the piece that `next` has just given.
  virtual std::shared_ptr<StoredPiece> stored_piece() const = 0;
};

struct Job {
  // Set when it is cut.
  engine::Piece piece;
  std::shared_ptr<StoredPiece> stored = {};  // This is set if the piece comes from an index.
  std::string_view file = {};
  std::shared_ptr<const engine::Dialect> dialect = {};
  bool can_reread = false;
  std::uint64_t position = 0;                       // Of its source.
  std::size_t depth = 0;                            // How many streamed values are open before it,
  std::shared_ptr<StreamedValue> outer = {};        // and the innermost of them.
  std::shared_ptr<StreamedValue> opened = {};       // By this piece.
  std::optional<engine::Fault> opening_fault = {};  // Only a warning if `opened` has an opening.
  std::vector<engine::Fault> faults_passed_in_opening = {};

  // Set when it is scanned.
  Scan scan = {};
  bool is_postponed = false;  // It has no scan yet, and gets one in its turn.

  // The pipeline's, under its lock.
  std::size_t weight = 0;  // Roughly, the memory that it may hold while it waits for its turn.
  bool awaits_scan = false;
  bool is_done = false;
};

}  // namespace barq::query
