// One piece on its way through a search.
#pragma once

#include "query/run/context.hpp"
#include "query/run/scan.hpp"
#include "query/streaming/skeleton.hpp"

namespace barq::query {

// A container that is read in many pieces. The jobs of those pieces share it.
struct StreamedValue {
  // After a fault in the opening, or in that of a value around it, the opening is null and nothing else is set.
  std::shared_ptr<const engine::Opening> opening;
  std::shared_ptr<const Ancestors> ancestors = {};  // The ancestors of the value's children.
  std::optional<Strands> strands = {};              // The strands are set if the search has paths.
  std::optional<SkeletonPlan> plan = {};            // The plan and the skeleton are set if the search has rules.
  std::optional<Skeleton> skeleton = {};            // Only the sequencer changes the skeleton.
  const engine::Projection* projection = nullptr;   // What the search can see of the value; null stands for all of it.
};

// A piece in an index. Its functions throw ReadError.
class StoredPiece {
 public:
  virtual ~StoredPiece() = default;

  virtual const PieceCounts& counts() const = 0;
  // Gives the piece its text.
  virtual void load(engine::Piece& piece) const = 0;
  // Counts the piece's hits of the rules without a path, up to `most`, if the index can tell without the text.
  virtual std::optional<std::uint64_t> count_hits(std::uint64_t most) const = 0;
  // Returns false only if the piece lacks the literals, which must last as long as the search.
  virtual bool may_hold(const RequiredLiterals& literals) const = 0;
};

// The pieces of one file in an index. They come without their text, which is loaded only if it is needed.
class StoredSource : public engine::PieceSource {
 public:
  // Gives the stored form of the piece that `next` has just given.
  virtual std::shared_ptr<StoredPiece> stored_piece() const = 0;
};

struct Job {
  // These are set when the piece is cut.
  engine::Piece piece;
  std::shared_ptr<StoredPiece> stored = {};  // This is set if the piece comes from an index.
  std::string_view file = {};
  std::shared_ptr<const engine::Dialect> dialect = {};
  bool can_reread = false;
  std::uint64_t position = 0;                       // How far the piece's source has been read.
  std::size_t depth = 0;                            // How many streamed values are open before the piece.
  std::shared_ptr<StreamedValue> outer = {};        // The innermost of those values.
  std::shared_ptr<StreamedValue> opened = {};       // The value that this piece opens.
  std::optional<engine::Fault> opening_fault = {};  // The fault is only a warning if `opened` has an opening.
  std::vector<engine::Fault> faults_passed_in_opening = {};

  // These are set when the piece is scanned.
  Scan scan = {};
  bool is_postponed = false;  // The piece has no scan yet, and gets one in its turn.

  // These belong to the pipeline, under its lock.
  std::size_t weight = 0;  // Roughly, the memory that the job may hold while it waits for its turn.
  bool awaits_scan = false;
  bool is_done = false;

  const Ancestors& ancestors() const {
    static const Ancestors none;
    return outer ? *outer->ancestors : none;
  }
};

}  // namespace barq::query
