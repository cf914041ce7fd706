// The naive matcher that every engine is compared with. It tries every choice of variables and every alignment.
#pragma once

#include <barq/query.hpp>
#include <map>
#include <set>

#include "support/model.hpp"

namespace model {

// From each variable to the canonical form of its value.
using Binding = std::map<std::string, std::string>;

// A variable stands for a node or for its name. An item that may bind none of its variables is noted under each.
enum class Use : std::uint8_t { name, node, item };

// Variables with their places.
using Row = std::set<std::pair<std::string, std::pair<const Value*, Use>>>;

struct Match {
  std::size_t record = 0;
  int line = 0;
  std::string path;
  long distance = 0;
  std::set<Binding> bindings;  // Those that reach the distance.
  const Value* node = nullptr;
  std::set<Row> rows;  // Of an exact match, if they were asked for.
};

// Equal values, and only those, have the same canonical form.
std::string canonical(const Value& value);

// Whether the variables keep the rules that the compiler checks.
bool is_legal(const Pattern& pattern);

std::vector<Match> find_matches(const Pattern& pattern, const std::vector<Value>& records,
                                const barq::QueryOptions& options, bool with_rows = false);

}  // namespace model
