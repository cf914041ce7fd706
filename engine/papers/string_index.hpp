// The three string indexes of chapter 2 of "(Nonlinear) Tree Pattern Indexing and Backward Matching" (Trávníček).
#pragma once

#include <memory>
#include <vector>

#include "engine/index/suffix_array.hpp"

namespace barq::engine {

// The text must outlive its index.
class StringIndex {
 public:
  virtual ~StringIndex() = default;
  // Appends where a non-empty word starts, in no order.
  virtual void find(Letters word, std::vector<Node>& starts) const = 0;
};

std::unique_ptr<StringIndex> make_suffix_array(Letters text);
std::unique_ptr<StringIndex> make_suffix_automaton(Letters text);
std::unique_ptr<StringIndex> make_position_heap(Letters text);

}  // namespace barq::engine
