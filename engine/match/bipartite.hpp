#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/base/sorted.hpp"
#include "engine/tree/navigation.hpp"

namespace barq::engine {

// Gives each row a node of its own, by augmenting paths. A row needs no more choices than there are rows.
class Bipartite {
 public:
  void clear() {
    choices_.clear();
    row_ends_.clear();
  }

  void add_choice(Node node) { choices_.push_back(node); }
  std::size_t choices_in_row() const { return choices_.size() - row_start(row_ends_.size()); }
  void end_row() { row_ends_.push_back(choices_.size()); }

  bool has_matching() {
    if (row_ends_.size() == 2) return choices_.size() > 2 || choices_[0] != choices_[1];
    nodes_ = choices_;
    sort_unique(nodes_);
    if (nodes_.size() < row_ends_.size()) return false;
    for (Node& choice : choices_) choice = static_cast<Node>(std::ranges::lower_bound(nodes_, choice) - nodes_.begin());
    owner_.assign(nodes_.size(), kFree);
    visited_by_.assign(nodes_.size(), kFree);
    for (std::size_t row = 0; row < row_ends_.size(); ++row) {
      if (!place(row, row)) return false;
    }
    return true;
  }

 private:
  static constexpr std::size_t kFree = ~std::size_t{0};

  std::size_t row_start(std::size_t row) const { return row == 0 ? 0 : row_ends_[row - 1]; }

  bool place(std::size_t row, std::size_t round) {
    // A free node is taken before any owner is asked to move.
    for (const bool displace : {false, true}) {
      for (std::size_t at = row_start(row); at < row_ends_[row]; ++at) {
        const Node node = choices_[at];
        if (owner_[node] != kFree) {
          if (!displace || visited_by_[node] == round) continue;
          visited_by_[node] = round;
          if (!place(owner_[node], round)) continue;
        }
        owner_[node] = row;
        return true;
      }
    }
    return false;
  }

  std::vector<Node> choices_;
  std::vector<std::size_t> row_ends_;
  std::vector<Node> nodes_;
  std::vector<std::size_t> owner_;
  std::vector<std::size_t> visited_by_;
};

}  // namespace barq::engine
