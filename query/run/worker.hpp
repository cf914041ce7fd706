// All that one thread needs to read and match pieces. It is kept between pieces, and between searches.
#pragma once

#include "query/run/event_writer.hpp"
#include "query/run/result_stage.hpp"
#include "query/run/unit_stream.hpp"

namespace barq::query {

class Worker {
 public:
  explicit Worker(const Program& program);

  // Does what must happen in the order of the pieces: places the job, and plans for a value that it opens. Returns
  // false if that value must be read whole instead.
  bool prepare(Job& job, Nesting& nesting, const SearchContext& context);

  // Fills in the job's scan, or marks it as postponed. Throws ReadError if an index cannot give the text.
  void scan(Job& job, const SearchContext& context);
  // Scans a job when it is its turn, so that its events can be drained while they are written.
  void scan_in_turn(Job& job, const SearchContext& context, const Turn& turn);
  // Fills in only the size and the lines of a postponed job, and why its file failed if it did.
  void measure(Job& job, const SearchContext& context);

  // Between scans, the sequencer borrows these for the streamed values.
  Readers& readers() { return readers_; }
  Runner& runner() { return runner_; }
  ResultStage& stage() { return *stage_; }
  engine::Tree& tree() { return tree_; }

 private:
  bool scan_piece(Job& job, const SearchContext& context, const Turn* turn);
  void list_unfinished_strands();
  bool answer_from_index();
  bool paths_need_text() const;
  const LiteralFilter& choose_filter();
  void scan_text();
  void scan_run(engine::Reader& reader);
  bool scan_unit(engine::Reader& reader);
  void scan_attributes(const engine::Tree& header);
  void explain_broken(engine::Reader& reader);
  std::optional<engine::Fault> read_to_fault(engine::Reader& reader);
  bool salvages() const { return context_->salvages(*job_->dialect); }
  void match_partial(engine::Reader& reader, std::size_t fault_offset);
  void match_unit(bool is_record, std::optional<std::size_t> fault_offset = std::nullopt);
  void report_unit(std::span<const Hit> hits, bool is_record);
  bool report_hits(std::span<const Hit> hits);
  void report_by_strands(std::span<const Hit> hits);
  template <class Use>
  void with_source(const Use& use);
  void note_last_child(engine::Reader& reader);
  void summarise_children();
  void end_record(bool has_hit);
  void add_problem(Event::Type type, const engine::Fault& fault);
  void add_remarks(engine::Reader& reader, std::size_t read_until);
  void reset_ceiling();
  const Needs& needs() const { return context_->needs(); }

  Runner runner_;
  Readers readers_;
  std::unique_ptr<ResultStage> stage_;
  UnitStream units_;
  EventWriter events_;
  engine::Tree tree_;
  std::string summary_;
  std::vector<Candidate> selected_;
  std::array<std::optional<LiteralFilter>, engine::kFormats> filters_;  // Each is made when its format is first met.
  std::optional<LiteralFilter> filter_for_strands_;

  // These describe the job in hand.
  Job* job_ = nullptr;
  const SearchContext* context_ = nullptr;
  Gatherer* gatherer_ = nullptr;
  const SkeletonPlan* outer_plan_ = nullptr;  // The plan of the value around the piece, if that wants its children.
  std::vector<const Strand*> strands_;        // The strands of that value which are not finished.
  bool has_probes_ = false;
  engine::Cost ceiling_ = 0;
  engine::Unit last_unit_;       // The last child that was read.
  std::uint64_t gap_begin_ = 0;  // The gap before that child starts here.
  bool has_warned_ = false;
  std::uint64_t room_ = 0;  // How many more results the piece may give under the limit for a file.
};

}  // namespace barq::query
