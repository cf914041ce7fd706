// Hits with their bindings and edits.
#pragma once

#include "engine/value/value.hpp"
#include "query/plan/runner.hpp"

namespace barq::query {

struct Finding {
  // Braces alone would have the compiler zero all of a finding first, which costs more than filling it in.
  Finding(Runner& finder, const Hit& hit)
      : route(finder.plan().routes()[hit.rule]),
        distance(hit.distance),
        value(finder.tree(), hit.node),
        runner(finder),
        node(hit.node) {}

  const Route& route;
  engine::Cost distance;
  engine::Value value;
  // One binding after another, each with a value for every variable of the rule. An exact rule has all that are
  // distinct, or one for each row, and an approximate one that of a cheapest alignment.
  std::span<const engine::Value> bindings;
  std::span<const engine::Difference> edits;
  bool merges_rows = false;  // The hit has fewer bindings than rows, though no variable is repeated.
  Runner& runner;            // The runner's tree has the hit.
  engine::Node node;         // The node of the hit. XPath gives the finding another value.
  // A value that is a text, comment or instruction without a node has an offset, and the element that it is in.
  std::optional<std::size_t> aside_offset;
  engine::Node aside_parent = engine::kNoNode;
};

// Working out bindings can meet the work limit, and a part of a tree's matches must not pass for all of them. So that
// is done for all hits before the first is reported. What does not fit in the given memory is worked out a second time.
class Findings {
 public:
  struct Wanted {
    bool bindings = false;
    bool edits = false;
    bool each_row = false;
  };

  // The hits are on the runner's tree. They, the runner and the tree must stay as they are while this is used.
  // May throw engine::WorkLimitExceeded.
  void prepare(Runner& runner, std::span<const Hit> hits, Wanted wanted, std::size_t memory);

  std::size_t size() const { return hits_.size(); }
  // The finding is valid until the next call.
  Finding at(std::size_t index);

 private:
  struct Sizes {
    std::size_t bindings = 0;
    std::size_t edits = 0;
    bool merges_rows = false;  // Whether the hit before this one merges rows.
  };

  // Returns whether the hit merges rows.
  bool work_out(const Hit& hit);
  bool add_rows(const Rule& rule, engine::Node node, std::size_t most);
  void drop_unremembered();

  Runner* runner_ = nullptr;
  std::span<const Hit> hits_;
  Wanted wanted_;
  std::vector<engine::Subject> bindings_;
  std::vector<engine::Difference> edits_;
  std::vector<Sizes> starts_;  // Where each remembered hit starts in the two lists above, and where the last one ends.
  std::vector<engine::Value> values_;
  engine::Interner seen_;
};

}  // namespace barq::query
