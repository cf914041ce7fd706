#include "support/reference_rows.hpp"

#include <algorithm>

namespace model {

void Positions::add(const Value& node) {
  positions_[&node] = nodes_.size();
  nodes_.push_back(&node);
  for (const Value& member : node.members) add(member);
  for (const Value& item : node.items) add(item);
  nodes_.push_back(nullptr);
}

Value Positions::at(std::size_t place) const {
  return place % 2 == 1 ? *nodes_[place / 2] : Value{Value::string, nodes_[place / 2]->text};
}

std::vector<Places> Positions::rows_of(const Match& match, const std::vector<std::string>& variables,
                                       std::uint64_t wanted) const {
  std::set<std::pair<std::vector<std::size_t>, Places>> in_order;
  for (const Row& row : match.rows) {
    Places places(variables.size());
    for (const auto& [name, place] : row) {
      const auto variable = static_cast<std::size_t>(std::ranges::find(variables, name) - variables.begin());
      if ((wanted >> variable & 1) != 0) places[variable].push_back(2 * of(*place.first) + (place.second ? 0 : 1));
    }
    std::vector<std::size_t> firsts;
    for (auto& own : places) {
      std::ranges::sort(own);
      firsts.push_back(own.empty() ? ~std::size_t{0} : own[0]);
    }
    in_order.emplace(firsts, places);
  }
  std::vector<Places> rows;
  rows.reserve(in_order.size());
  for (const auto& entry : in_order) rows.push_back(entry.second);
  return rows;
}

}  // namespace model
