// What the paths in templates need of one streamed value, so that its skeleton keeps that and no more.
//
// A path in a template gives the first value that it selects, and a second one may be cause for a warning. The paths
// start at a value that may match, and what is left of them is handed down to the streamed values inside it. At each
// value, a *step* is one way for such a rest to go on: by one selector, or by taking a `..` into the children. The
// first two values of the path are among the first two of its steps, so each step needs at most two children in which
// it finds something:
//
//   .rows[*].id     in {"rows": [ ...     the object keeps "rows", and the array the first two items that have an "id"
//
// A step by position needs all the items before those too, or they would move. A streamed child is kept if a step may
// find something in it, and the queries of a filter are handed down to it like paths. A streamed value that a path
// selects, or in which it needs positions that cannot be streamed, is read again whole once the match is certain.
#pragma once

#include "query/paths/evaluator.hpp"

namespace barq::query {

class TemplateSteps {
 public:
  enum class Finds : std::uint8_t { nothing, perhaps, something };

  // `header` is the value without children, under its key if it has one. The paths must outlive the steps.
  void add_path(const Path& path, const engine::Tree& header);
  void inherit(const TemplateSteps& outer, const engine::Tree& header);

  bool needs_whole_value() const { return needs_whole_value_; }
  // How many children at the end of the value are needed, for positions that count from there.
  std::size_t last_children() const { return last_children_; }
  std::size_t size() const { return steps_.size(); }

  // Tells what a step finds in a child, whatever its position. Of a streamed child, the tree has only the skeleton.
  Finds look_at(std::size_t step, PathEvaluator& evaluator, const engine::Tree& tree, engine::Node child,
                bool is_streamed) const;

  // `found` is the number of children so far in which a step has found something, and `position` that of the next.
  bool wants_more(std::size_t step, std::uint64_t found, std::uint64_t position) const;
  // Returns whether a step needs the next child, and brings `found` up to date.
  bool claims(std::size_t step, Finds finds, std::uint64_t& found, std::uint64_t position) const;

 private:
  struct Step {
    Segments segments;
    const Selector* selector;  // A step that descends has none.
    std::uint64_t wanted;      // How many of the values that the segments select are needed.

    bool goes_by_position() const { return selector != nullptr && selector->is_by_position(); }
    bool rules_out(const engine::Tree& tree, engine::Node child) const;
  };

  void add_rest(Segments segments, std::uint64_t wanted, const engine::Tree& header);
  void add_step(const Step& step);
  void need_whole_value();

  std::vector<Step> steps_;
  std::size_t last_children_ = 0;
  bool needs_whole_value_ = false;
};

}  // namespace barq::query
