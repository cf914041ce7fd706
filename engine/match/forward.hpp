// "Forward Linearised Tree Pattern Matching Using Tree Pattern Border Array" (Trávníček, Obůrka, Pecka, Janoušek):
// Morris-Pratt on a linear tree.
#pragma once

#include <vector>

#include "engine/tree/tree.hpp"

namespace barq::engine {

// Entry i is the length of the longest proper suffix of symbols 0 to i with which the pattern could also start.
std::vector<Node> border_array(Linear<Symbol> pattern);

class ForwardMatcher {
 public:
  // The pattern must outlive the matcher and start with a label.
  explicit ForwardMatcher(Linear<Symbol> pattern);

  // Appends where the symbols occur, in order. The subject's symbols must be padded.
  void find(Linear<Symbol> subject, std::vector<Node>& starts) const;

 private:
  Linear<Symbol> pattern_;
  std::vector<Node> borders_;
  std::size_t first_hole_;
};

}  // namespace barq::engine
