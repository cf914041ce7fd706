// The rows of the reference, in the terms of the product's trees.
#pragma once

#include "support/reference.hpp"

namespace model {

// The places of one variable as positions in the tree, twice over so that a name can come before its node.
struct VariablePlaces : std::vector<std::size_t> {
  std::vector<std::size_t> items = {};  // The items that count their own places for this variable.

  bool operator==(const VariablePlaces&) const = default;
};

using Places = std::vector<VariablePlaces>;

class Positions {
 public:
  explicit Positions(const Value& document) { add(document); }

  std::size_t of(const Value& node) const { return positions_.at(&node); }
  // A name is a string.
  Value at(std::size_t place) const;
  // Those that differ in the wanted variables, each of which has a bit, in the order of the contract.
  std::vector<Places> rows_of(const Match& match, const std::vector<std::string>& variables,
                              std::uint64_t wanted) const;

 private:
  void add(const Value& node);

  std::map<const Value*, std::size_t> positions_;
  std::vector<const Value*> nodes_;
};

}  // namespace model
