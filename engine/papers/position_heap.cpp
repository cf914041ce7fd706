// The position heap: a trie with one node for each suffix, shortest first, at that suffix's first unseen prefix.
#include <algorithm>

#include "engine/base/transition_table.hpp"
#include "engine/papers/string_index.hpp"

namespace barq::engine {
namespace {

// A node is numbered by the start of its suffix; the root by the length of the text.
class PositionHeap : public StringIndex {
 public:
  explicit PositionHeap(Letters text) : text_(text), root_(static_cast<Node>(text.size())) {
    std::vector<Node> parent(root_ + 1, kNoNode);
    std::vector<Node> depth(root_ + 1, 0);
    TransitionTable dual;  // Leads from a word to that word with a letter put in front.
    for (Node start = root_; start-- > 0;) {
      // Climbs from the last node to the longest word that is in the heap with this letter in front.
      Node below = start + 1;
      Node above = parent[below];
      while (above != kNoNode && dual.find(above, text[start]) == TransitionTable::kUnknown) {
        below = std::exchange(above, parent[above]);
      }
      parent[start] = above == kNoNode ? root_ : dual.find(above, text[start]);
      depth[start] = depth[parent[start]] + 1;
      children_.add(parent[start], text[start + depth[start] - 1], start);
      dual.add(below, text[start], start);
    }
    lay_out_subtrees(parent);
  }

  void find(Letters word, std::vector<Node>& starts) const override {
    Node node = root_;
    for (std::size_t read = 0; read < word.size(); ++read) {
      // A node above the word's own may still be followed by the whole word.
      if (read > 0 && node + word.size() <= text_.size() &&
          std::ranges::equal(word, text_.subspan(node, word.size()))) {
        starts.push_back(node);
      }
      node = children_.find(node, word[read]);
      if (node == TransitionTable::kUnknown) return;
    }
    starts.insert(starts.end(), preorder_.begin() + first_[node], preorder_.begin() + first_[node] + size_[node]);
  }

 private:
  // A parent's number is greater than its children's.
  void lay_out_subtrees(const std::vector<Node>& parent) {
    size_.assign(root_ + 1, 1);
    for (Node node = 0; node < root_; ++node) size_[parent[node]] += size_[node];
    first_.assign(root_ + 1, 0);
    preorder_.assign(root_ + 1, root_);
    std::vector<Node> used(root_ + 1, 1);
    for (Node node = root_; node-- > 0;) {
      first_[node] = first_[parent[node]] + used[parent[node]];
      used[parent[node]] += size_[node];
      preorder_[first_[node]] = node;
    }
  }

  Letters text_;
  Node root_;
  TransitionTable children_;
  std::vector<Node> size_;
  std::vector<Node> first_;
  std::vector<Node> preorder_;
};

}  // namespace

std::unique_ptr<StringIndex> make_position_heap(Letters text) { return std::make_unique<PositionHeap>(text); }

}  // namespace barq::engine
