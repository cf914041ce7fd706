// Cuts a stream into pieces (piece.hpp). This is the one serial step for a file, so it has to be much faster than
// reading: a format's scanner follows only the nesting, and leaves all checking to the readers. On malformed text it
// may cut in the wrong place, but then a reader fails on one of the pieces.
//
// The *window* is the text that has been read and not yet passed on. The scanner goes through it and keeps a stack with
// a level for each container that is open, which remembers where that container's last whole child ended. Then:
//
// 1. All up to the last whole child of the innermost streamed value, or the last whole record, goes out as a run.
// 2. What is left is one unfinished child. It waits for more text, unless it has grown too large. Then it becomes a
//    streamed value itself: an opening piece goes out, and step 1 applies inside it.
// 3. When the scanner meets the end of the innermost streamed value, a last run and a closing piece go out.
//
// Where it can, a scanner skims to the last whole child without any stack, and scans only from there on.
//
//   passed on                    | window
//   {"rows": [ {...}, {...},     | {...}, {...}, {"id": 7, "tags": ["a",
//   ^ streamed values            |              ^ boundary of "rows"    ^ scanned
#pragma once

#include <vector>

#include "engine/formats/piece.hpp"

namespace barq::engine {

class Cutter : public PieceSource {
 public:
  // `prototype` has the fields that all pieces share, and the offset of the first.
  Cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes, Piece prototype);

  Flow next(Piece& piece) override;
  bool is_exhausted() const override { return is_done_ && ready_.empty(); }
  bool can_reread() const override { return source_->known_size() > 0; }
  void reread(std::uint64_t offset, char* out, std::size_t size) const override { source_->reread(offset, out, size); }

 protected:
  // All offsets count from the start of the stream.
  struct Level {
    std::uint64_t header = 0;    // An opening piece would start here.
    std::uint64_t content = 0;   // The content starts here, so an opening piece would end here.
    std::uint64_t boundary = 0;  // The last whole child ends here.
  };
  // What the byte at `scanned_` is in. The XML scanner stops only outside markup, and has no use for it.
  enum class Context : std::uint8_t {
    plain,
    string,
    escape,
    single_string,
    single_escape,
    slash,
    line_comment,
    block_comment,
    block_star
  };
  struct Stop {
    enum class Reason : std::uint8_t {
      end_of_text,
      streamed_value_closes,  // The closing bracket or tag is in [close_begin, close_end).
      too_deep,               // In JSON, the bracket that is one too many is at `close_begin`.
      stray_comment,          // The line that ends at `scanned_` opens a comment that is not closed.
      needs_more_text,
    };

    Reason reason = Reason::end_of_text;
    std::uint64_t close_begin = 0;
    std::uint64_t close_end = 0;
  };

  // Passes on as much of the window as can be cut off.
  virtual void cut(Flow flow) = 0;
  // Goes on from `scanned_` to `end` at most, and keeps `levels_` up to date.
  virtual Stop scan(std::uint64_t end) = 0;

  void restart_scan();
  // A scanner that skims (engine/simd/skim.hpp) starts at `depth` inside the innermost streamed value, and calls
  // `skip_to` with the end of the last whole child that it has found.
  bool may_skim() const;
  std::size_t depth() const { return levels_.size() - streamed_ - 1; }
  void skip_to(std::uint64_t child_end);

  // Scans, and passes on the ends of streamed values. Returns false if it met a fault and has restarted.
  bool follow_nesting(std::uint64_t end);
  void emit_whole_children();
  void open_large_values(std::uint64_t end);
  // Passes on what is left at the end of the input.
  void finish();
  // Passes on the window up to `end`.
  Piece& emit(Piece::Type type, std::uint64_t end);
  // Passes on a broken piece up to `end`. What follows is skipped until a record can start.
  void abandon_record(std::uint64_t end, std::string message);

  bool is_done() const { return is_done_; }
  std::string_view window() const { return window_; }
  std::uint64_t window_start() const { return window_start_; }
  std::uint64_t window_end() const { return window_start_ + window_.size(); }
  const char* pointer(std::uint64_t offset) const { return window_.data() + (offset - window_start_); }
  std::uint64_t offset_of(const char* at) const {
    return window_start_ + static_cast<std::uint64_t>(at - window_.data());
  }
  // Moves an offset past the next line break if only blanks stand before that, so that a record keeps its line end.
  std::uint64_t with_line_end(std::uint64_t offset) const;

  CutOptions sizes_;
  Piece prototype_;
  std::vector<Level> levels_;  // The first level is that of the records, and the streamed values come next.
  std::size_t streamed_ = 0;   // How many streamed values are open.
  std::uint64_t scanned_ = 0;
  Context context_ = Context::plain;
  bool is_skipping_ = false;  // The rest of a broken record is going by.

 private:
  Flow fill();
  void make_room();
  void choose_next_fill();
  void close_streamed_value(const Stop& stop);
  void cut_at_too_deep(std::uint64_t bracket, std::uint64_t end);
  void cut_after_stray_comment();
  void divide_whole_children(std::uint64_t end);

  std::shared_ptr<ByteSource> source_;
  std::shared_ptr<TextBlock> block_;
  bool is_block_shared_ = false;
  std::string_view window_;
  std::uint64_t window_start_;
  std::size_t wanted_;  // The size that the window is filled to before it is scanned.
  std::vector<Piece> ready_;
  std::size_t taken_ = 0;
  bool is_idle_ = false;
  bool is_done_ = false;
};

}  // namespace barq::engine
