// The compact suffix automaton: the minimal automaton of all suffixes, with each chain of states made one edge.
#include <algorithm>
#include <map>
#include <utility>

#include "engine/papers/string_index.hpp"

namespace barq::engine {
namespace {

struct PlainState {
  Node longest = 0;
  Node link = kNoNode;
  Node end = 0;  // Where one of its words ends in the text.
  bool accepts = false;
  std::map<std::uint32_t, Node> next;
};

std::vector<PlainState> plain_automaton(Letters text) {
  std::vector<PlainState> states(1);
  Node last = 0;
  for (Node at = 0; at < text.size(); ++at) {
    const std::uint32_t letter = text[at];
    const auto added = static_cast<Node>(states.size());
    states.push_back({at + 1, 0, at + 1, false, {}});
    Node state = std::exchange(last, added);
    while (state != kNoNode && states[state].next.emplace(letter, added).second) state = states[state].link;
    if (state == kNoNode) continue;
    const Node known = states[state].next[letter];
    states[added].link = known;
    if (states[known].longest == states[state].longest + 1) continue;
    const auto clone = static_cast<Node>(states.size());
    states.push_back(PlainState(states[known]));
    states[clone].longest = states[state].longest + 1;
    states[known].link = states[added].link = clone;
    for (; state != kNoNode && states[state].next[letter] == known; state = states[state].link) {
      states[state].next[letter] = clone;
    }
  }
  for (; last != kNoNode; last = states[last].link) states[last].accepts = true;
  return states;
}

class SuffixAutomaton : public StringIndex {
 public:
  explicit SuffixAutomaton(Letters text) : text_(text) {
    const std::vector<PlainState> plain = plain_automaton(text);
    // For each state, the kept state that its chain leads to and how far that is. Longer words come first.
    std::vector<std::pair<Node, Node>> chain_end(plain.size());
    std::vector<Node> order(plain.size());
    for (Node state = 0; state < plain.size(); ++state) order[state] = state;
    std::ranges::sort(order, std::greater(), [&](Node state) { return plain[state].longest; });
    for (const Node state : order) {
      const PlainState& source = plain[state];
      if (!source.accepts && source.next.size() == 1) {
        const auto [target, length] = chain_end[source.next.begin()->second];
        chain_end[state] = {target, length + 1};
        continue;
      }
      chain_end[state] = {static_cast<Node>(states_.size()), 0};
      states_.push_back(
          {static_cast<Node>(edges_.size()), static_cast<Node>(source.next.size()), source.end, source.accepts});
      for (const auto& [letter, next] : source.next) {
        edges_.push_back({letter, chain_end[next].first, chain_end[next].second + 1});
      }
    }
  }

  void find(Letters word, std::vector<Node>& starts) const override {
    Node state = static_cast<Node>(states_.size() - 1);
    Node spelt = 0;
    while (spelt < word.size()) {
      const auto edges = edges_of(state);
      const auto edge = std::ranges::lower_bound(edges, word[spelt], {}, &Edge::letter);
      if (edge == edges.end()) return;
      const std::size_t compared = std::min<std::size_t>(edge->length, word.size() - spelt);
      const auto label = text_.subspan(states_[edge->target].end - edge->length, compared);
      if (!std::ranges::equal(label, word.subspan(spelt, compared))) return;
      state = edge->target;
      spelt += edge->length;
    }
    // Each way on to an accepting state spells one suffix that starts with the word.
    std::vector<std::pair<Node, Node>> pending{{state, spelt}};
    while (!pending.empty()) {
      const auto [reached, length] = pending.back();
      pending.pop_back();
      if (states_[reached].accepts) starts.push_back(static_cast<Node>(text_.size()) - length);
      for (const Edge& edge : edges_of(reached)) pending.emplace_back(edge.target, length + edge.length);
    }
  }

 private:
  struct State {
    Node first_edge;
    Node edges;
    Node end;
    bool accepts;
  };
  struct Edge {
    std::uint32_t letter;
    Node target;
    Node length;
  };

  std::span<const Edge> edges_of(Node state) const {
    return std::span(edges_).subspan(states_[state].first_edge, states_[state].edges);
  }

  Letters text_;
  std::vector<State> states_;  // The initial state is the last.
  std::vector<Edge> edges_;
};

}  // namespace

std::unique_ptr<StringIndex> make_suffix_automaton(Letters text) { return std::make_unique<SuffixAutomaton>(text); }

}  // namespace barq::engine
