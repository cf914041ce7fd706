// The streamed values that are open at the point which the sequencer has reached. It gives each the summaries of its
// children, matches it from its skeleton when it closes, and reads it again if more than that is to be reported.
// query/streaming/skeleton.hpp explains the matching.
#pragma once

#include "query/run/large_value.hpp"
#include "query/run/text_window.hpp"
#include "query/run/worker.hpp"

namespace barq::query {

// A fault or a limit that was met outside any one piece.
struct Problem {
  Extent place;  // The place counts from the start of the file.
  std::string cause;
  bool ends_record;
};

// Takes the notes of a streamed value as it closes.
class ClosingNotes : public Notes {
 public:
  // `expect` comes before the notes of some hits, and `confirm` after them if they have given results.
  virtual void expect(const Placement& placement) = 0;
  virtual void confirm() = 0;

 protected:
  ~ClosingNotes() = default;
};

class OpenValues {
 public:
  // Where a streamed value starts. Its notes are written when it closes, but belong here.
  struct Start {
    Extent piece_place;  // The place of the value's opening piece.
    std::uint64_t order = 0;
    std::uint64_t held_position = 0;
    std::uint64_t line = 0;  // The line is filled in when the value is opened.
  };

  // The worker is the calling thread's own.
  // The window has all the text that is needed if the collector needs the source, and is not used otherwise.
  OpenValues(const SearchContext& context, Worker& worker, TextWindow& window)
      : context_(context), worker_(worker), window_(window) {}

  void start_file(const engine::PieceSource* source) { held_text_.start(source); }
  void clear();

  bool is_empty() const { return open_.empty(); }
  std::size_t depth() const { return open_.size(); }
  // Whether some rule may still match one of the open values, and how many of them may match.
  bool may_match();
  std::size_t count_possible_matches() const;

  // Whether a filter on an open value is undecided, and whether a path may still file notes at the start of one.
  bool awaits_filter() const { return !open_.empty() && strands() != nullptr && strands()->awaits_filter(); }
  bool has_anchor() const { return !open_.empty() && strands() != nullptr && strands()->is_anchor(); }
  // What the hits of a strand in the innermost value depend on.
  Placement placement_of(const Strand& strand) const;

  // These four are about the innermost value.
  // Where the gap before the last child so far starts. That child may yet lose its line, or the comma before it.
  std::uint64_t settled_until() const { return open_.back().settled_until; }
  Strands* strands() const { return open_.back().value->strands ? &*open_.back().value->strands : nullptr; }
  std::string_view path() const { return path_; }
  std::uint64_t children_named(std::string_view counted_name) const;

  void open(const Job& job, const Start& start);
  // Every piece must be given, after `open`. Its text is kept if it may have to be read again.
  void hold_text(const engine::Piece& piece);
  void add_children(Job& job);
  // The innermost value ends with this job. Its hits go to a gatherer. Throws Problem.
  void match_innermost(const Job& job, ClosingNotes& notes);
  // While the innermost value is matched, this tells where a note of it is, which XPath may put anywhere inside it. The
  // place lasts until the next call.
  Place place_of(const engine::NodeLocation& location);
  void close_innermost();

  LargeValueText text_in_parts(std::uint64_t large_value);
  // Call this once no note is left that needs a large value.
  void forget_large_values() { large_values_.clear(); }

  std::uint64_t record_start() const { return open_[0].source.opening_piece.offset; }
  // The text of the record so far, up to this offset in the file. It is valid until the next call.
  std::string_view recall_record(std::uint64_t end);

 private:
  struct OpenValue {
    std::shared_ptr<StreamedValue> value;
    Start start;
    ValueSource source;
    std::size_t outer_path_size = 0;
    SiblingCounts children = {};
    std::uint64_t large_value = 0;  // The value's number, as the places of its notes have it.
    TextOrigin origin = {};
    std::uint64_t settled_until = 0;
  };

  Anchor anchor_at(std::size_t depth) const { return {open_[depth].start.held_position, open_[depth].start.order}; }
  std::span<PieceOutline> pieces_from(const ValueSource& source);
  void note_end(const engine::Piece& closing);
  void gather(std::span<const Hit> hits, const Fragment& skeleton, const Job& job, ClosingNotes& notes);
  void pass_to_outer(StreamedValue& outer, const Fragment& skeleton);
  const engine::Tree& tree_to_report(const Fragment& skeleton);
  const engine::Tree& read_again(const ValueSource& source);

  const SearchContext& context_;
  Worker& worker_;
  TextWindow& window_;
  std::vector<OpenValue> open_;
  std::size_t first_possible_match_ = 0;  // No value before this one can match.
  std::string path_;
  HeldText held_text_;
  std::vector<ValueSource>
      bindable_;  // The closed values of this record that a variable may stand for, by their tickets.
  std::vector<PieceOutline> held_pieces_;  // The pieces of the held text are listed if values may be given in parts.
  std::vector<ValueSource> large_values_;  // The values that notes give in parts, until those are merged.
  engine::Piece recalled_;
  engine::Tree restored_;
  // These three are for places in the value that was last read again.
  LineCursor lines_;
  PathCursor paths_;
  std::string inner_path_;
};

}  // namespace barq::query
