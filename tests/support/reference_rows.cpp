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
  // Rows are ordered by the first places, then by all places, and then by the items.
  std::map<std::vector<std::vector<std::size_t>>, Places> in_order;
  for (const Row& row : match.rows) {
    Places places(variables.size());
    for (const auto& [name, place] : row) {
      const auto variable = static_cast<std::size_t>(std::ranges::find(variables, name) - variables.begin());
      if ((wanted >> variable & 1) == 0) continue;
      std::vector<std::size_t>& list = place.second == Use::item ? places[variable].items : places[variable];
      list.push_back(2 * of(*place.first) + (place.second == Use::name ? 0 : 1));
      std::ranges::sort(list);
    }
    std::vector<std::vector<std::size_t>> order(1);
    for (const VariablePlaces& own : places) order[0].push_back(own.empty() ? ~std::size_t{0} : own[0]);
    for (const std::vector<std::size_t>& own : places) order.push_back(own);
    for (const VariablePlaces& own : places) order.push_back(own.items);
    in_order.emplace(order, places);
  }
  std::vector<Places> rows;
  rows.reserve(in_order.size());
  for (const auto& entry : in_order) rows.push_back(entry.second);
  return rows;
}

}  // namespace model
