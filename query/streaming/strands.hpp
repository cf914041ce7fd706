// Following paths through a container that is too large to hold.
//
// When a streamed value opens, some paths have come that far, each with some segments left. Such a rest is a *strand*.
// Workers run the strands on the value's children, in any order, and a child that is streamed too inherits them:
//
//   $.rows[*].id       in {"rows": [ ...     the object has the strand .rows[*].id, and the array has [*].id
//
// Three things cannot be settled on the spot:
//
// - A position. A worker does not know how many items came before its piece. So it runs `[5]` on every item, and the
//   sequencer drops what was found in the wrong ones. Once that is past the position, the strand is finished.
// - A filter on a child that is streamed. Each of the filter's queries becomes a strand of that child, and reports to a
//   *probe*, which keeps a count and the first node. When the child closes, the probes decide the filter. Until then,
//   what is found inside waits behind a gate (gate.hpp).
// - The order of `..`. RFC 9535 has all that it selects from a value before anything from further down, though in the
//   text that may come last. So what is found by way of a streamed value's own children is *anchored*: it is filed at
//   the start of that value.
//
// Any other segment needs the value whole: several selectors, a position from the end, a second `..`, a filter with
// `$`. Such a value is not streamed at all.
#pragma once

#include "query/paths/evaluator.hpp"
#include "query/plan/plan.hpp"
#include "query/streaming/gate.hpp"

namespace barq::query {

// What a worker has found for a probe, in one child or in several.
struct Sighting {
  std::uint32_t strand = 0;
  std::uint64_t siblings_before = 0;  // The siblings are counted within the piece.
  std::uint64_t count = 0;
  engine::Tree first = {};  // A container has its content only if that is compared.
  std::optional<std::uint64_t> length = {};
};

// What one query of a filter has selected below a streamed value. Only the sequencer changes it.
struct Probe {
  struct Entry {
    std::shared_ptr<const Gate> gate;
    Sighting seen;
  };

  void add(const std::shared_ptr<const Gate>& gate, Sighting seen);

  const FilterQuery* query = nullptr;
  std::vector<Entry> entries = {};
};

struct Strand {
  const Route* route = nullptr;
  Segments segments = {};  // The first applies to the value's children. With none, the value itself is selected.
  std::shared_ptr<const Gate> gate = {};
  std::shared_ptr<Probe> probe = {};  // A strand without a probe selects the rule's candidates.
  // The depth of the streamed value at whose start the strand's results belong.
  std::optional<std::size_t> anchor = {};
  bool has_descended = false;
  bool descends = false;     // The strand takes a `..` down into each child, and selects none of them.
  std::uint32_t number = 0;  // The strand's place among those of the value, counted from 1.

  // The selector that chooses among the children. A strand that descends has none.
  const Selector& selector() const { return segments[0].selectors[0]; }
  bool goes_by_position() const { return !descends && selector().is_by_position(); }
  // Whether what a worker finds with this strand is a result as it stands.
  bool is_plain() const { return !gate && !anchor && !goes_by_position(); }

  // Whether the strand takes the item at this position.
  bool takes(std::uint64_t position) const;
  // Visits what the strand selects in a child, which is a key or an item. Positions are left to the sequencer.
  void follow(PathEvaluator& evaluator, const engine::Tree& tree, engine::Node child, PathEvaluator::Visit visit) const;
  // What a child must hold for the strand to find anything there.
  const RequiredLiterals& literals() const;
};

// The strands of one streamed value.
class Strands {
 public:
  // `header` is the value without children, under its key if it has one, and must outlive this. A record has no
  // `outer`.
  Strands(const Plan& plan, const engine::Tree& header, const Strands* outer);

  // Any thread may call these.
  bool needs_whole_value() const { return needs_whole_value_; }
  const Strand& strand(std::uint32_t number) const { return strands_[number - 1]; }
  // Gives the strands that select the value itself for a rule.
  std::span<const Strand> ends() const { return ends_; }
  // Gives a candidate for each of the ends whose gate is not shut. Its strand is its place among the ends, from 1.
  std::vector<Candidate> candidates_at(engine::Node value) const;
  // Gives the strands that can still find something.
  void list_unfinished(std::vector<const Strand*>& unfinished) const;
  // These two are about this value and all those around it.
  bool awaits_filter() const { return awaits_filter_; }
  bool is_anchor() const { return is_anchor_; }

  // The sequencer calls the rest, in the order of the input.
  // Tells that this value is the next child of `outer`.
  void open(Strands& outer);
  // Takes the number of children in the next piece, and what was found in them.
  void add_children(std::uint64_t children, std::vector<Sighting>& sightings);
  // Whether a strand takes a child of the next piece. Ask before that piece's children are added.
  bool takes(const Strand& strand, std::uint64_t siblings_before_in_piece) const;
  // Decides the filters. What is behind a gate that stays undecided does not count. May throw
  // engine::WorkLimitExceeded.
  void close(PathEvaluator& evaluator);

 private:
  // The selectors of the outer value that have yet to decide on this one.
  struct Undecided {
    Strand outer;
    std::shared_ptr<Gate> gate;
    std::vector<std::shared_ptr<Probe>> probes = {};
  };

  void inherit(const Strand& outer);
  void arrive(Strand strand);
  void add_strand(Strand strand);
  bool can_stream(const Strand& strand) const;
  static bool passes(const Undecided& filter, PathEvaluator& evaluator);

  const engine::Tree& header_;
  engine::Node value_;
  std::size_t depth_;
  bool keeps_path_order_;
  bool needs_whole_value_ = false;
  bool awaits_filter_;
  bool is_anchor_;
  std::vector<Strand> strands_;
  std::vector<Strand> ends_;
  std::vector<Strand> probe_ends_;
  std::vector<Undecided> undecided_;
  std::atomic<std::uint64_t> children_seen_ = 0;
};

// Appends what the strands select in a child for their rules. The evaluator must have started on the child's tree.
void find_selected(std::span<const Strand* const> strands, PathEvaluator& evaluator, const engine::Tree& tree,
                   std::vector<Candidate>& candidates);

// Adds what a probe's strand finds in a child to the sightings of its piece.
void look_for_probe(const Strand& strand, PathEvaluator& evaluator, const engine::Tree& tree,
                    std::uint64_t siblings_before, std::vector<Sighting>& sightings);

}  // namespace barq::query
