// Takes the finished jobs of one file after another, in order. It turns places in a piece into places in the file,
// and matches the values of the spine.
#pragma once

#include "frontends/search/backlog.hpp"
#include "frontends/search/worker.hpp"

namespace barq::front {

class Sequencer {
 public:
  // The worker is the calling thread's own.
  Sequencer(const Program& program, const Setup& setup, Results& results, Worker& worker);

  // A file of one piece needs no source.
  void start_file(const std::string& name, const PieceSource* source);
  void consume(Job& job);
  void end_file();
  bool wants_more_of_file() const { return state_ != State::done && results_.wants_more_of_file(); }

 private:
  enum class State : std::uint8_t { reading, in_bad_record, in_bad_file, done };

  struct OpenValue {
    std::shared_ptr<Scope> scope;
    Piece opening;  // Without its text.
    std::uint64_t line = 0;
    std::uint64_t order = 0;
    std::uint64_t held_position = 0;
    std::size_t outer_path_size = 0;
    SiblingCounts children = {};
  };

  void read(Job& job);
  void pass_over(const Job& job);
  bool report_events(const Job& job);
  void report_match(const Job& job, const Event& event);
  void report_problem(const Job& job, const Event& event);
  void fail_record(const Job& job);
  void feed_watch(const Job& job);
  void open(const Job& job);
  void close(const Job& job);
  void match_open_value(const Job& job, const engine::Tree& skeleton);
  const engine::Tree& rebuild_open_value(const Job& job);
  void finish_record(const Job& job);
  void reject(std::string_view text, const Piece& piece);
  void drop_spine();
  bool is_waiting();

  const Program& program_;
  const Setup& setup_;
  Results& results_;
  Worker& worker_;
  Details details_;
  State state_ = State::reading;
  Tally tally_;
  bool has_warned_ = false;
  std::uint64_t next_order_ = 0;
  std::vector<OpenValue> open_;
  std::size_t first_candidate_ = 0;  // No value before this one in `open_` can match.
  std::string path_;
  std::string scratch_;
  bool record_has_match_ = false;
  bool record_is_unsure_ = false;
  bool record_binds_spine_ = false;
  HeldMatches held_matches_;
  HeldText held_text_;
  Piece recalled_;
};

}  // namespace barq::front
