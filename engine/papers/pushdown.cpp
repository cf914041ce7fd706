// The nonlinear tree pattern pushdown automaton (sections 4.1 to 4.4), which accepts the patterns that occur in a
// tree. Its store only counts the children still to come, which a well-formed pattern always gets right, so just
// the states are kept. They are determinised as patterns ask for them, and later patterns reuse them.
#include "engine/base/transition_table.hpp"
#include "engine/papers/tree_index.hpp"

namespace barq::engine {
namespace {

class PushdownIndex : public TreeIndex {
 public:
  PushdownIndex(PrefixString tree, std::size_t budget) : tree_(std::move(tree)), budget_(budget) { forget(); }

  void find(const PrefixPattern& pattern, std::vector<Node>& nodes) override {
    std::uint32_t state = 0;
    for (std::size_t at = 0; at < pattern.roles.size(); ++at) {
      const std::uint32_t role = pattern.roles[at];
      const std::uint32_t letter = role == PrefixPattern::kLabel ? pattern.letters[at] : 0;
      if (memory_ + transitions_.memory() > budget_ && state != 0) state = forget_all_but(state);
      state = transitions_.find_or_add(state, std::uint64_t{role} << 32 | letter,
                                       [&] { return step(state, role, letter); });
      if (states_[state].words.empty()) return;
    }
    const State& last = states_[state];
    for (std::size_t run = 0; run < last.words.size(); run += last.width) nodes.push_back(tree_.nodes[last.words[run]]);
  }

 private:
  // A state lists nondeterministic states, each with its start, its position and the subtree of each variable.
  struct State {
    std::size_t width = 2;
    std::vector<std::uint32_t> words;
  };

  void forget() {
    states_.assign(1, {});
    transitions_ = {};
    memory_ = 0;
  }

  std::uint32_t forget_all_but(std::uint32_t state) {
    State kept = std::move(states_[state]);
    forget();
    states_.push_back(std::move(kept));
    return 1;
  }

  std::uint32_t step(std::uint32_t from, std::uint32_t role, std::uint32_t letter) {
    const State& source = states_[from];
    const bool binds = role == source.width - 2;
    State target{source.width + (binds ? 1 : 0), {}};
    for (Node start = 0; from == 0 && start < tree_.letters.size(); ++start) {
      if (tree_.letters[start] == letter) target.words.insert(target.words.end(), {start, start + 1});
    }
    for (std::size_t first = 0; first < source.words.size(); first += source.width) {
      const auto run = std::span(source.words).subspan(first, source.width);
      const Node at = run[1];
      if (at >= tree_.letters.size() || (role == PrefixPattern::kLabel && tree_.letters[at] != letter)) continue;
      if (role < source.width - 2 && run[2 + role] != tree_.repeats[at]) continue;
      target.words.insert(target.words.end(), {run[0], role == PrefixPattern::kLabel ? at + 1 : tree_.jumps[at]});
      target.words.insert(target.words.end(), run.begin() + 2, run.end());
      if (binds) target.words.push_back(tree_.repeats[at]);
    }
    memory_ += sizeof(State) + target.words.capacity() * sizeof(std::uint32_t);
    states_.push_back(std::move(target));
    return static_cast<std::uint32_t>(states_.size() - 1);
  }

  PrefixString tree_;
  std::size_t budget_;
  std::size_t memory_ = 0;
  std::vector<State> states_;
  TransitionTable transitions_;
};

}  // namespace

std::unique_ptr<TreeIndex> make_pushdown_index(PrefixString tree, std::size_t budget) {
  return std::make_unique<PushdownIndex>(std::move(tree), budget);
}

}  // namespace barq::engine
