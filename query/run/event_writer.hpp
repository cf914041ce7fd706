// Writes the events of one job, with their places within its piece.
#pragma once

#include <functional>

#include "query/run/job.hpp"

namespace barq::query {

// What can be done for a job only when all before it have been reported.
struct Turn {
  // Reports the job's events so far and empties them. Returns false if no more are wanted.
  std::function<bool()> drain;
  std::function<Place(const Event&)> place_of_note;
};

// The scan of a piece ends early: it cannot go on before its turn, or no more is wanted.
struct ScanInterrupted {};

class EventWriter final : public Notes {
 public:
  // The piece must have its text. The turn is null until it has come.
  void start(Job& job, const SearchContext& context, const Turn* turn);
  void finish();

  // The tree that notes are about from now on. Its roots are a record, or the next children of the innermost streamed
  // value, among which they are counted.
  void start_unit(const engine::Tree& tree, bool is_record);
  // Counts a child for which no tree was built. Returns how many siblings of that name came before it in the piece.
  std::uint64_t count_child(std::string_view counted_name);

  // These three may throw ScanInterrupted.
  void add(const engine::NodeLocation& location, std::string_view note) override;
  void add(std::string_view note) override;
  Place locate(const engine::NodeLocation& location) override;
  std::string_view file() const override { return job_->file; }

  // From here on, notes are of hits that this strand has found in the unit, or of plain ones if it is 0.
  void add_strand(std::uint32_t number);
  bool is_in_strand() const { return is_in_strand_; }
  std::uint64_t siblings_before() const { return roots_[0].siblings_before; }

  void add_record(const engine::Unit& unit);
  void add_reject(std::size_t begin, std::size_t end);
  void add_problem(Event::Type type, const engine::Fault& fault);

 private:
  struct Root {
    engine::Node node;
    std::uint64_t siblings_before;
  };

  void make_room();
  Event start_note(const engine::NodeLocation& location);
  void write_path(const engine::NodeLocation& location, Event& event);
  void add_with_text(Event event, std::string_view text);
  bool leaves_text_unsearched(std::size_t fault_offset) const;

  Job* job_ = nullptr;
  const SearchContext* context_ = nullptr;
  const Turn* turn_ = nullptr;
  std::size_t allowance_ = 0;
  LineCursor lines_;
  bool is_in_strand_ = false;
  SiblingCounts::value_type* last_child_ = nullptr;  // Children mostly have the name of the one before.

  // These describe the unit in hand.
  const engine::Tree* tree_ = nullptr;
  bool is_record_ = false;
  std::vector<Root> roots_;
  std::size_t roots_entered_ = 0;  // The path cursor is in the last root that was entered.
  PathCursor paths_;
  std::string path_;
};

}  // namespace barq::query
