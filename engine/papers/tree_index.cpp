// The full and linear index (sections 4.5 and 4.6): the stretches between holes are looked up in a string index and
// merged through the jump table.
#include "engine/papers/tree_index.hpp"

#include <algorithm>

#include "engine/base/unreachable.hpp"

namespace barq::engine {
namespace {

class LinearIndex : public TreeIndex {
 public:
  LinearIndex(PrefixString tree, std::unique_ptr<StringIndex> (*make)(Letters))
      : tree_(std::move(tree)), words_(make(tree_.letters)), marks_(tree_.letters.size() + 1) {}

  void find(const PrefixPattern& pattern, std::vector<Node>& nodes) override {
    for (std::size_t at = 0; at < pattern.roles.size();) {
      if (pattern.roles[at] != PrefixPattern::kLabel) {
        skip_subtree();
        ++at;
        continue;
      }
      const std::size_t start = at;
      while (at < pattern.roles.size() && pattern.roles[at] == PrefixPattern::kLabel) ++at;
      extend(Letters(pattern.letters).subspan(start, at - start), start == 0);
      if (partial_.empty()) return;
    }
    std::ranges::sort(partial_);
    for (const auto& [first, end] : partial_) {
      if (pattern.variables == 0 || repeats_fit(pattern, first)) nodes.push_back(tree_.nodes[first]);
    }
  }

 private:
  void skip_subtree() {
    std::erase_if(partial_, [&](const auto& occurrence) { return occurrence.second >= tree_.jumps.size(); });
    for (auto& occurrence : partial_) occurrence.second = tree_.jumps[occurrence.second];
  }

  void extend(Letters word, bool is_first) {
    starts_.clear();
    words_->find(word, starts_);
    if (is_first) {
      partial_.clear();
      for (const Node start : starts_) partial_.emplace_back(start, start);
    } else {
      for (const Node start : starts_) marks_[start] = 1;
      std::erase_if(partial_, [&](const auto& occurrence) { return marks_[occurrence.second] == 0; });
      for (const Node start : starts_) marks_[start] = 0;
    }
    for (auto& occurrence : partial_) occurrence.second += static_cast<Node>(word.size());
  }

  bool repeats_fit(const PrefixPattern& pattern, Node at) {
    values_.clear();
    for (const std::uint32_t role : pattern.roles) {
      if (role == values_.size()) values_.push_back(tree_.repeats[at]);
      if (role < values_.size() && values_[role] != tree_.repeats[at]) return false;
      at = role == PrefixPattern::kLabel ? at + 1 : tree_.jumps[at];
    }
    return true;
  }

  PrefixString tree_;
  std::unique_ptr<StringIndex> words_;
  std::vector<char> marks_;
  std::vector<std::pair<Node, Node>> partial_;  // Where the pattern so far starts and ends.
  std::vector<Node> starts_;
  std::vector<std::uint32_t> values_;
};

}  // namespace

PrefixPattern::PrefixPattern(const RigidPart& part) {
  VariableSet seen = 0;
  VariableSet repeated = 0;
  for (const Pattern* origin : part.origins) {
    if (origin == nullptr || origin->op() != Op::variable) continue;
    repeated |= seen & origin->facts.binds;
    seen |= origin->facts.binds;
  }
  std::vector<std::uint32_t> order;
  for (Node at = 0; at < part.symbols.size(); ++at) {
    const Pattern* origin = part.origins[at];
    if (origin == nullptr) continue;
    std::size_t arity = 0;
    for (Node child = at + 1; child + 1 < part.jumps[at]; child = part.jumps[child]) ++arity;
    letters.push_back(ranked_letter(part.symbols[at], arity));
    if (origin->op() != Op::variable || (repeated & origin->facts.binds) == 0) {
      roles.push_back(part.symbols[at] == kHole ? kWildcard : kLabel);
      continue;
    }
    const std::uint32_t variable = origin->as<form::Variable>().number;
    roles.push_back(static_cast<std::uint32_t>(std::ranges::find(order, variable) - order.begin()));
    if (roles.back() == order.size()) order.push_back(variable);
  }
  variables = static_cast<std::uint32_t>(order.size());
}

std::unique_ptr<TreeIndex> make_tree_index(PrefixString tree, IndexKind kind) {
  switch (kind) {
    case IndexKind::suffix_array: return std::make_unique<LinearIndex>(std::move(tree), make_suffix_array);
    case IndexKind::suffix_automaton: return std::make_unique<LinearIndex>(std::move(tree), make_suffix_automaton);
    case IndexKind::position_heap: return std::make_unique<LinearIndex>(std::move(tree), make_position_heap);
    case IndexKind::pushdown: return make_pushdown_index(std::move(tree));
  }
  unreachable();
}

}  // namespace barq::engine
