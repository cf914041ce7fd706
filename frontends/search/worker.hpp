// All that one thread needs to read and match pieces. It is kept between pieces, and between searches.
#pragma once

#include "frontends/search/spine.hpp"

namespace barq::front {

class Worker {
 public:
  explicit Worker(const Program& program) : program_(program), runner_(program.plan) {}

  // The part that must happen in the order of the pieces.
  void prepare(Job& job, Spine& spine, const Setup& setup);

  // Fills in the job's results. Under `top`, matches at `ceiling` or beyond are of no interest.
  void scan(Job& job, const Setup& setup, engine::Cost ceiling);

  Readers& readers() { return readers_; }
  query::Runner& runner() { return runner_; }
  BodyWriter& bodies() { return bodies_; }
  engine::Tree& tree() { return tree_; }

 private:
  const DocumentFormat& format() const { return *job_->piece.format; }
  bool answer_from_index();
  void scan_text();
  void scan_run(Reader& reader);
  bool scan_unit(Reader& reader);
  bool read_unit(Reader& reader, bool& is_wanted);
  void match_unit();
  void match_attributes(const engine::Tree& header);
  bool reports_each() const { return setup_->options.report == Report::matches || program_.plan.top() > 0; }
  // The path starts with the step to `root`, unless that is kNoNode.
  void report(const query::Hit& hit, engine::Node root, std::uint64_t siblings_before);
  void note_children();
  std::uint64_t count_child(std::string_view name);
  void explain_broken(Reader& reader);
  void add_problem(Event::Type type, const Fault& fault);
  void add_text_event(Event::Type type, std::size_t begin, std::size_t end);
  void flush_count();
  void reset_ceiling() { runner_.set_ceiling(program_.plan.top() == 0 ? engine::kUnbounded : ceiling_ - 1); }

  const Program& program_;
  query::Runner runner_;
  Readers readers_;
  engine::Tree tree_;
  BodyWriter bodies_;
  PathCursor paths_;
  LineCursor lines_;
  LiteralFilter::Cursor literals_;
  std::vector<query::Hit> visited_;
  std::string scratch_;
  int passing_ = 0;  // Rises while units pass the literal test, and falls while they do not.
  unsigned units_ = 0;

  // About the job in hand.
  Job* job_ = nullptr;
  const Setup* setup_ = nullptr;
  const query::SkeletonPlan* watch_ = nullptr;
  engine::Cost ceiling_ = 0;
  Unit unit_;
  bool filters_ = false;
  bool skips_ = false;
  std::size_t earliest_end_ = 0;
  std::uint64_t results_ = 0;
  std::uint64_t uncounted_ = 0;
  SiblingCounts::value_type* last_child_ = nullptr;
};

}  // namespace barq::front
