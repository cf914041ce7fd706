// What has to be kept while a streamed value may still match. Beyond a few megabytes it is kept on disk.
#pragma once

#include <map>
#include <unordered_map>

#include "query/run/collector.hpp"
#include "query/streaming/gate.hpp"

namespace barq::query {

// Where a value's notes belong among those that are held: at a position in them, and there by its order.
using Anchor = std::pair<std::uint64_t, std::uint64_t>;

// Whether a note counts, and where it belongs, if either is not plain when it is written.
struct Placement {
  std::shared_ptr<const Gate> gate = {};  // The note counts only if this gate turns out to be open.
  std::optional<Anchor> anchor = {};      // A note without an anchor belongs after all notes so far.
};

// The notes from inside a streamed value, which must not be merged before the value's own, or before a filter is
// decided.
class HeldNotes {
 public:
  using Merge = engine::FunctionRef<bool(const Place&, std::string_view note)>;

  void add(const Placement& placement, const Place& place, std::string_view note);
  // Where the notes of a value that opens now belong.
  std::uint64_t position() const { return in_order_.size(); }

  // Records that something was found behind this gate, with a note or without, and gives the gate's number.
  std::uint64_t add_gate(const std::shared_ptr<const Gate>& gate);
  bool has_open_gate() const;

  // Hands over the notes that count, in order, until `merge` returns false, and drops them all.
  void release(Merge merge);
  void clear();

 private:
  void spool_anchored();

  engine::Spool in_order_;
  engine::Spool anchored_;
  // An anchor may have millions of notes, mixed with those of others. They are collected, and spooled in stretches.
  std::map<Anchor, std::string> unspooled_;
  std::size_t unspooled_size_ = 0;
  std::multimap<Anchor, std::pair<std::uint64_t, std::uint64_t>> stretches_;
  std::vector<std::shared_ptr<const Gate>> gates_;
  std::unordered_map<const Gate*, std::uint64_t> gate_numbers_;  // The gates are numbered from 1.
  std::string header_;
};

// Gives a piece the range [begin, end), and returns the room for its text. Throws ReadError.
char* give_room(engine::Piece& piece, std::uint64_t begin, std::uint64_t end);

// The text of a streamed value that may have to be printed. A source that can be read again needs no copy.
class HeldText {
 public:
  void start(const engine::PieceSource* source);
  // Pieces must follow each other without a gap, until `clear`.
  void add(const engine::Piece& piece);
  void clear() { spool_.clear(); }

  // Gives a piece the text in [begin, end).
  void recall(std::uint64_t begin, std::uint64_t end, engine::Piece& piece) const;

 private:
  const engine::PieceSource* source_ = nullptr;
  engine::Spool spool_;
  std::uint64_t first_ = 0;
};

}  // namespace barq::query
