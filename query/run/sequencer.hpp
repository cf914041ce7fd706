// Takes the scanned jobs of one file after another, in order, on the calling thread.
//
// A worker sees one piece and knows places only within it. The sequencer has seen all that came before, so it can turn
// them into records, lines and paths. It hands notes and records to the collector, and problems to the handler.
//
// Streamed values need more. Whether one matches is known only when it closes, but it comes before all that is inside
// it. So while an open value may still match, notes are held, and the value's own are put in front of them. Paths
// hold notes for two more reasons, which query/streaming/strands.hpp explains.
//
// After a fault that a piece cannot get past, the rest of the record is passed over. Unless the input is line-oriented,
// the next record cannot be found, so the rest of the file is passed over too.
#pragma once

#include "engine/io/bytes.hpp"
#include "query/run/open_values.hpp"

namespace barq::query {

class Sequencer {
 public:
  // The worker is the calling thread's own.
  Sequencer(const SearchContext& context, Results& results, Worker& worker)
      : context_(context), results_(results), worker_(worker), open_(context, worker, window_) {}

  // A file of one piece needs no source.
  void start_file(const std::string& name, const engine::PieceSource* source,
                  const std::optional<engine::FileStamp>& stamp);
  void consume(Job& job);
  void end_file();
  bool wants_more_of_file() const { return state_ != State::done && results_.wants_more_of_file(); }

 private:
  enum class State : std::uint8_t {
    reading,
    in_bad_record,  // The record's remaining pieces go to the rejects.
    in_bad_file,    // All the file's remaining pieces go to the rejects.
    done,
  };
  class StreamedValueNotes;

  bool edits() const { return context_.needs().wants_source(); }
  void read(Job& job);
  void scan_in_turn(Job& job);
  void pass_over(Job& job);
  void open(const Job& job);
  void close(const Job& job);
  void finish_streamed_record(const Job& job);
  void fail_record(const Job& job);

  bool report_events(const Job& job);
  void report_note(const Job& job, const Event& event);
  Place take_place(const Job& job, const Event& event, engine::ByteReader& in);
  void report_problem(const Job& job, const Event& event);
  void report_error(const std::string& cause, const Extent& place);
  void report_record(const engine::Piece& piece, TextRange range);
  void reject(const engine::Piece& piece, TextRange range);
  std::string_view source_bytes(const engine::Piece& piece, TextRange range);
  void pass_source_bytes(const engine::Piece& piece);

  void enter_strand(const Event& event);
  void expect_notes(const Placement& placement);
  void count_hit();
  void file_note(const Place& place, std::string_view note);
  bool merge(const Place& place, std::string_view note);
  bool must_hold_notes();
  void release_notes();
  void release_notes_before_fault();

  const SearchContext& context_;
  Results& results_;
  Worker& worker_;
  TextWindow window_;
  OpenValues open_;
  HeldNotes held_notes_;
  std::optional<Placement> placement_;  // The placement of the notes that come next, or nothing if they do not count.
  std::uint64_t next_order_ = 0;
  std::string path_;
  std::string bytes_;

  // These describe the file.
  State state_ = State::reading;
  Extent place_;  // Where the piece in hand starts.
  std::uint64_t records_ = 0;
  bool has_warned_ = false;

  // These describe the streamed record.
  bool record_has_hit_ = false;
  bool record_has_error_ = false;  // After an error, the lack of a hit proves nothing.
};

}  // namespace barq::query
