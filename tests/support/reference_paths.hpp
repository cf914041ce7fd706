// Random JSONPaths, each with a naive evaluator that follows the words of RFC 9535: one segment at a time, on whole
// lists of nodes.
#pragma once

#include <functional>

#include "support/model.hpp"

namespace model {

using Nodes = std::vector<const Value*>;

struct Path {
  std::string text;
  std::function<Nodes(const Value& root, const Value& current)> select;
};

// With `may_hold`, it may have the segments that need a value whole.
Path random_path(Random& random, bool may_hold);

}  // namespace model
