// Matching a container that is too large to hold. Its children go by one at a time, and a watch keeps a skeleton: the
// container with just enough of them that every pattern which could be tried on it gives the same result there.
#pragma once

#include <atomic>
#include <string>
#include <unordered_map>
#include <vector>

#include "query/runner.hpp"

namespace barq::query {

// Any thread may call the const functions. One thread at a time calls the others, in document order.
class Watch {
 public:
  // `header` is the container without children, under its key if it has one; `runner` has started on it.
  Watch(const Plan& plan, const Watch* parent, const engine::Tree& header, Runner& runner, bool wants_bindings);

  // Whether some rule may still match the container itself.
  bool may_match() const { return chance_ == Chance::always || (chance_ == Chance::while_small && wants_children()); }
  // Whether a variable may stand for it. All of it is kept only if that variable is compared with something.
  bool may_be_bound() const { return may_be_bound_; }
  bool wants_children() const { return wants_children_.load(std::memory_order_relaxed); }

  // All that matters about a child: two with the same summary can stand in for each other.
  void summarise(Runner& runner, const engine::Tree& tree, engine::Node child, engine::Cost ceiling,
                 std::string& summary) const;

  // Takes note of the next child. If it returns true, `keep` must follow.
  bool admits(std::string_view summary, engine::Cost ceiling);
  void keep(const engine::Tree& tree, engine::Node child);

  // Closes the skeleton, whose value is at `value()`.
  const engine::Tree& finish();
  engine::Node value() const { return value_; }

 private:
  enum class Chance : std::uint8_t { never, while_small, always };

  // A part of a rule's pattern that is tried on the container or on its children.
  struct Use {
    const Route* route;
    const engine::Pattern* pattern;
    bool editable;
    bool operator==(const Use&) const = default;
  };
  struct Ordered {
    Use use;
    std::size_t first_slot;
    engine::EditColumn column;
  };
  struct Checkpoint {
    engine::Tree::Mark mark;
    std::size_t nodes;
    std::string state;
  };

  Chance visit(const Use& use, Runner& runner, std::vector<Use>& seen);
  bool is_ruled_out(const engine::Pattern& pattern, bool editable, Runner& runner) const;
  void add_container(const Use& use);
  engine::VariableSet needed(const Use& use) const;
  std::size_t reach(engine::Cost ceiling) const;
  bool advance_columns(std::string_view summary, engine::Cost ceiling, bool pinned);

  engine::Node value_;
  bool wants_bindings_;
  bool may_be_bound_ = false;
  bool holds_all_ = false;
  bool has_unordered_ = false;
  bool has_ordered_variables_ = false;
  bool all_closed_ = true;
  Chance chance_ = Chance::never;
  engine::Cost bound_ = 0;  // The greatest distance at which it, or its size, matters.
  std::size_t width_ = 0;   // The most children that one pattern names.
  std::vector<Use> slots_;  // What is tried on each child.
  std::atomic<bool> wants_children_ = true;

  engine::Tree header_;
  engine::Tree skeleton_;
  std::vector<Ordered> ordered_;
  std::size_t children_ = 0;
  std::size_t kept_nodes_ = 0;
  std::unordered_map<std::string, std::size_t> counts_;
  std::string run_summary_;
  std::size_t run_length_ = 0;
  std::vector<Checkpoint> history_;
  std::unordered_map<std::string, std::size_t> history_index_;
  std::string state_;
  bool awaits_checkpoint_ = false;
};

}  // namespace barq::query
