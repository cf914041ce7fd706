#include "support/reference.hpp"

#include <algorithm>
#include <bitset>
#include <functional>

namespace model {
namespace {

constexpr long kNever = 1'000'000'000'000;

std::vector<const Pattern*> parts_of(const Pattern& pattern) {
  std::vector<const Pattern*> parts;
  for (const auto* list : {&pattern.parts, &pattern.members, &pattern.items}) {
    for (const Pattern& part : *list) parts.push_back(&part);
  }
  return parts;
}

bool negates(const Pattern& pattern) { return pattern.op == Pattern::negation || pattern.op == Pattern::absent; }

std::set<std::string> variables_of(const Pattern& pattern, bool also_negated) {
  std::set<std::string> names;
  if (pattern.op == Pattern::variable || (pattern.op == Pattern::above_variable && also_negated))
    names.insert(pattern.text);
  if (negates(pattern) && !also_negated) return names;
  for (const Pattern* part : parts_of(pattern)) names.merge(variables_of(*part, also_negated));
  return names;
}

// Those that every way of matching binds.
std::set<std::string> sure_variables(const Pattern& pattern) {
  std::set<std::string> names;
  if (pattern.op == Pattern::variable) names.insert(pattern.text);
  if (negates(pattern) || pattern.op == Pattern::optional) return names;
  for (const Pattern* part : parts_of(pattern)) names.merge(sure_variables(*part));
  if (pattern.op != Pattern::either) return names;
  std::erase_if(names, [&](const std::string& name) {
    return !sure_variables(pattern.parts[0]).contains(name) || !sure_variables(pattern.parts[1]).contains(name);
  });
  return names;
}

bool tests_only_sure_variables(const Pattern& pattern, std::set<std::string> sure) {
  if (negates(pattern) || pattern.op == Pattern::above_variable)
    return std::ranges::includes(sure, variables_of(pattern, true));
  sure.merge(sure_variables(pattern));
  return std::ranges::all_of(parts_of(pattern),
                             [&](const Pattern* part) { return tests_only_sure_variables(*part, sure); });
}

bool has_part(const Pattern& pattern, Pattern::Op op) {
  return pattern.op == op ||
         std::ranges::any_of(parts_of(pattern), [&](const Pattern* part) { return has_part(*part, op); });
}

bool branches_agree(const Pattern& pattern) {
  if (negates(pattern)) return true;
  if (pattern.op == Pattern::either && variables_of(pattern.parts[0], false) != variables_of(pattern.parts[1], false))
    return false;
  return std::ranges::all_of(parts_of(pattern), [](const Pattern* part) { return branches_agree(*part); });
}

Value name_of(const Value& node) { return {.kind = Value::string, .text = node.text, .prefix = node.prefix}; }

void for_each_node(const Value& node, const std::function<void(const Value&)>& visit) {
  visit(node);
  for (const Value& member : node.members) for_each_node(member, visit);
  for (const Value& item : node.items) for_each_node(item, visit);
}

long size_of(const Value& node) {
  long size = 0;
  for_each_node(node, [&](const Value&) { ++size; });
  return size;
}

bool is_container(const Pattern& pattern) { return pattern.op >= Pattern::object && pattern.op <= Pattern::element; }

long size_of(const Pattern& pattern) {
  if (pattern.op == Pattern::gap || pattern.op == Pattern::absent || pattern.op == Pattern::optional) return 0;
  if (pattern.op == Pattern::member) return 1 + size_of(pattern.parts[1]);
  long size = 1;
  for (const Pattern& member : pattern.members) size += size_of(member);
  for (const Pattern& item : pattern.items) size += size_of(item);
  return size;
}

bool takes_child(const Pattern& part) { return part.op != Pattern::gap && part.op != Pattern::absent; }

using Taken = std::bitset<128>;

// Exact matching is distance 0.
struct Judge {
  const barq::QueryOptions& options;
  long bound;
  bool is_xml;
  std::map<std::string, Value> values;  // By their canonical forms.
  Binding binding = {};
  mutable std::map<std::pair<const Pattern*, const Value*>, long> known = {};  // For containers, under this binding.

  long insertion(const Value& node) const { return size_of(node) * static_cast<long>(options.costs.insert); }
  long removal(const Pattern& pattern) const { return size_of(pattern) * static_cast<long>(options.costs.remove); }
  long relabel_unless(bool fits) const { return fits ? 0 : static_cast<long>(options.costs.relabel); }

  bool is_number(const Value& node) const {
    return node.kind == Value::number ||
           (is_xml && node.kind == Value::string && node.text.find_first_not_of("0123456789") == std::string::npos &&
            !node.text.empty());
  }

  bool is_above(const Value& node, const Value& other) const {
    if (is_number(node) && is_number(other)) return std::stol(node.text) > std::stol(other.text);
    return node.kind == Value::string && other.kind == Value::string && node.text > other.text;
  }

  bool holds(const Pattern& pattern, const Value& node) const {
    const auto below = [&](const Value& child) {
      return holds(pattern, child.kind == Value::member ? child.items[0] : child);
    };
    switch (pattern.op) {
      case Pattern::any: return true;
      case Pattern::variable: return binding.at(pattern.text) == canonical(node);
      case Pattern::string: return node.kind == Value::string && node.text == pattern.text;
      case Pattern::word: return node.kind == Value::word && node.text == pattern.text;
      case Pattern::number: return is_number(node) && std::stol(node.text) == std::stol(pattern.text);
      case Pattern::above: return is_number(node) && std::stol(node.text) > std::stol(pattern.text);
      case Pattern::above_variable: return is_above(node, values.at(binding.at(pattern.text)));
      case Pattern::contains: return node.kind == Value::string && node.text.find(pattern.text) != std::string::npos;
      case Pattern::type:
        if (pattern.text == "boolean") return node.kind == Value::word && node.text != "null";
        return pattern.text == "number" ? is_number(node) : node.kind == Value::string;
      case Pattern::prefixed: return node.prefix + ":" + node.text == pattern.text;
      case Pattern::either: return holds(pattern.parts[0], node) || holds(pattern.parts[1], node);
      case Pattern::both: return holds(pattern.parts[0], node) && holds(pattern.parts[1], node);
      case Pattern::negation: return !holds(pattern.parts[0], node);
      case Pattern::deep:
        return holds(pattern.parts[0], node) || std::ranges::any_of(node.members, below) ||
               std::ranges::any_of(node.items, below);
      default: return distance(pattern, node) == 0;
    }
  }

  long distance(const Pattern& pattern, const Value& node) const {
    if (pattern.op == Pattern::optional) return distance(pattern.parts[0], node);
    if (node.kind == Value::member) {
      return relabel_unless(holds(pattern.parts[0], name_of(node))) + distance(pattern.parts[1], node.items[0]);
    }
    if (!is_container(pattern))
      return holds(pattern, node) ? 0 : node.kind >= Value::string ? relabel_unless(false) : kNever;
    if (static_cast<int>(node.kind) != pattern.op - Pattern::object) return kNever;
    if (!known.contains({&pattern, &node})) known[{&pattern, &node}] = container_distance(pattern, node);
    return known[{&pattern, &node}];
  }

  long container_distance(const Pattern& pattern, const Value& node) const {
    for (const Pattern& member : pattern.members) {
      const auto violates = [&](const Value& present) { return distance(member, present) == 0; };
      if (member.op == Pattern::absent && std::ranges::any_of(node.members, violates)) return kNever;
    }
    const long name = relabel_unless(pattern.parts.empty() || holds(pattern.parts[0], name_of(node)));
    const long members = assign(pattern.members, 0, node.members, 0, name);
    return options.partial ? assign(pattern.items, 0, node.items, 0, members)
                           : align(pattern.items, 0, node.items, 0, members);
  }

  // `spent` is the cost so far. Giving up past the bound, and `known`, are the only shortcuts here.
  long align(const std::vector<Pattern>& items, std::size_t item, const std::vector<Value>& nodes, std::size_t node,
             long spent) const {
    if (spent > bound) return kNever;
    long best = item == items.size() && node == nodes.size() ? spent : kNever;
    const bool at_gap = item < items.size() && items[item].op == Pattern::gap;
    if (item < items.size()) best = std::min(best, align(items, item + 1, nodes, node, spent + removal(items[item])));
    if (node < nodes.size())
      best = std::min(best, align(items, item, nodes, node + 1, spent + (at_gap ? 0 : insertion(nodes[node]))));
    if (item < items.size() && node < nodes.size() && !at_gap) {
      best = std::min(best, align(items, item + 1, nodes, node + 1, spent + distance(items[item], nodes[node])));
    }
    return best;
  }

  long assign(const std::vector<Pattern>& parts, std::size_t part, const std::vector<Value>& nodes, Taken taken,
              long spent) const {
    if (spent > bound) return kNever;
    if (part == parts.size()) {
      if (options.partial || std::ranges::count(parts, Pattern::gap, &Pattern::op) > 0) return spent;
      for (std::size_t node = 0; node < nodes.size(); ++node) spent += taken[node] ? 0 : insertion(nodes[node]);
      return spent;
    }
    long best = assign(parts, part + 1, nodes, taken, spent + removal(parts[part]));
    for (std::size_t node = 0; node < nodes.size() && takes_child(parts[part]); ++node) {
      if (taken[node]) continue;
      best = std::min(
          best, assign(parts, part + 1, nodes, Taken(taken).set(node), spent + distance(parts[part], nodes[node])));
    }
    return best;
  }
};

using Ways = std::set<Row>;

Ways combined(const Ways& left, const Ways& right) {
  Ways ways;
  for (const Row& one : left) {
    for (Row other : right) {
      other.insert(one.begin(), one.end());
      ways.insert(other);
    }
  }
  return ways;
}

// Lists every way in which a pattern matches exactly, under the judge's binding.
struct WayLister {
  const Judge& judge;

  Ways of(const Pattern& pattern, const Value& node, bool is_name = false) const {
    if ((is_name ? judge.distance(pattern, name_of(node)) : judge.distance(pattern, node)) != 0) return {};
    Ways ways;
    switch (pattern.op) {
      case Pattern::variable: return {{{pattern.text, {&node, is_name ? Use::name : Use::node}}}};
      case Pattern::optional: return of(pattern.parts[0], node);
      case Pattern::member: return combined(of(pattern.parts[0], node, true), of(pattern.parts[1], node.items[0]));
      case Pattern::both: return combined(of(pattern.parts[0], node, is_name), of(pattern.parts[1], node, is_name));
      case Pattern::either:
        for (const Pattern& branch : pattern.parts) ways.merge(of(branch, node, is_name));
        return ways;
      case Pattern::deep:
        if (is_name) return of(pattern.parts[0], node, true);
        for_each_node(node, [&](const Value& below) {
          if (below.kind != Value::member) ways.merge(of(pattern.parts[0], below));
        });
        return ways;
      default: return is_container(pattern) ? of_container(pattern, node) : Ways{{}};
    }
  }

  Ways of_child(const Pattern& part, const Value& child) const {
    const Pattern& operand = part.op == Pattern::optional ? part.parts[0] : part;
    Row own_place;
    if (child.kind != Value::member && sure_variables(operand).empty()) {
      for (const std::string& name : variables_of(operand, false)) own_place.insert({name, {&child, Use::item}});
    }
    return combined(of(part, child), {own_place});
  }

  Ways of_container(const Pattern& pattern, const Value& node) const {
    const Ways name = pattern.parts.empty() ? Ways{{}} : of(pattern.parts[0], node, true);
    return combined(
        combined(name, assigned(pattern.members, 0, node.members, 0)),
        judge.options.partial ? assigned(pattern.items, 0, node.items, 0) : aligned(pattern.items, 0, node.items, 0));
  }

  Ways aligned(const std::vector<Pattern>& items, std::size_t item, const std::vector<Value>& nodes,
               std::size_t node) const {
    if (item == items.size()) return node == nodes.size() ? Ways{{}} : Ways();
    Ways ways = size_of(items[item]) == 0 ? aligned(items, item + 1, nodes, node) : Ways();
    if (node == nodes.size()) return ways;
    if (items[item].op == Pattern::gap) {
      ways.merge(aligned(items, item, nodes, node + 1));
    } else if (const Ways own = of_child(items[item], nodes[node]); !own.empty()) {
      ways.merge(combined(own, aligned(items, item + 1, nodes, node + 1)));
    }
    return ways;
  }

  Ways assigned(const std::vector<Pattern>& parts, std::size_t part, const std::vector<Value>& nodes,
                Taken taken) const {
    if (part == parts.size()) return judge.assign(parts, part, nodes, taken, 0) == 0 ? Ways{{}} : Ways();
    Ways ways = size_of(parts[part]) == 0 ? assigned(parts, part + 1, nodes, taken) : Ways();
    for (std::size_t node = 0; node < nodes.size() && takes_child(parts[part]); ++node) {
      if (const Ways own = taken[node] ? Ways() : of_child(parts[part], nodes[node]); !own.empty())
        ways.merge(combined(own, assigned(parts, part + 1, nodes, Taken(taken).set(node))));
    }
    return ways;
  }
};

void try_bindings(Judge& judge, const Pattern& pattern, std::set<std::string> free, bool lists_rows, Match& match) {
  if (free.empty()) {
    judge.known.clear();
    const long distance = judge.distance(pattern, *match.node);
    if (distance < match.distance) match.bindings.clear();
    match.distance = std::min(match.distance, distance);
    if (distance == match.distance && !judge.binding.empty()) match.bindings.insert(judge.binding);
    if (distance == 0 && lists_rows) match.rows.merge(WayLister{judge}.of(pattern, *match.node));
    return;
  }
  const std::string name = free.extract(free.begin()).value();
  for (const auto& value : judge.values) {
    judge.binding[name] = value.first;
    try_bindings(judge, pattern, free, lists_rows, match);
  }
}

std::map<std::string, Value> values_in(const Value& root) {
  std::map<std::string, Value> values;
  for_each_node(root, [&](const Value& node) {
    if (node.kind != Value::member) values.emplace(canonical(node), node);
    if (node.kind == Value::member || node.kind == Value::element)
      values.emplace(canonical(name_of(node)), name_of(node));
  });
  return values;
}

void drop_subsets(Match& match, bool gives_bindings) {
  const Ways all = match.rows;
  std::erase_if(match.rows, [&](const Row& row) {
    return std::ranges::any_of(all,
                               [&](const Row& other) { return other != row && std::ranges::includes(other, row); });
  });
  if (!gives_bindings || match.bindings.empty()) return;
  match.bindings.clear();
  for (const Row& row : match.rows) {
    Binding binding;
    for (const auto& [name, place] : row) {
      if (place.second != Use::item)
        binding[name] = canonical(place.second == Use::name ? name_of(*place.first) : *place.first);
    }
    match.bindings.insert(binding);
  }
}

void for_each_place(const Value& node, const std::string& path,
                    const std::function<void(const Value&, const std::string&)>& visit) {
  visit(node, path);
  const auto name = [](const Value& named) {
    return named.prefix.empty() ? named.text : named.prefix + ":" + named.text;
  };
  for (const Value& member : node.members)
    for_each_place(member.items[0], path + (node.kind == Value::element ? "/@" : "/") + name(member), visit);
  std::map<std::string, int> counts;
  for (const Value& item : node.items) {
    const std::string step = node.kind == Value::array ? "" : item.kind == Value::element ? name(item) : "text()";
    const int before = counts[step]++;
    for_each_place(item,
                   path + "/" + (step.empty() ? std::to_string(before) : step + "[" + std::to_string(before + 1) + "]"),
                   visit);
  }
}

}  // namespace

std::string canonical(const Value& value) {
  std::multiset<std::string> members;
  for (const Value& member : value.members) members.insert(canonical(member));
  const std::string space = value.kind >= Value::string || value.prefix.empty() ? "" : value.prefix == "r" ? "2" : "1";
  std::string form = std::to_string(value.kind) + space + "'" + value.text + "'(";
  for (const std::string& member : members) form += member;
  for (const Value& item : value.items) form += canonical(item);
  return form + ")";
}

bool is_legal(const Pattern& pattern) { return branches_agree(pattern) && tests_only_sure_variables(pattern, {}); }

std::vector<Match> find_matches(const Pattern& pattern, const std::vector<Value>& records,
                                const barq::QueryOptions& options, bool with_rows) {
  const bool has_optional = has_part(pattern, Pattern::optional);
  const long bound = static_cast<long>(options.max_distance.value_or(options.top > 0 ? kNever - 1 : 0));
  std::vector<Match> matches;
  for (std::size_t record = 0; record < records.size(); ++record) {
    const Value& root = records[record];
    Judge judge{options, bound, root.kind == Value::element, values_in(root)};
    const std::string root_path =
        judge.is_xml ? "/" + (root.prefix.empty() ? "" : root.prefix + ":") + root.text + "[1]" : "";
    for_each_place(root, root_path, [&](const Value& node, const std::string& path) {
      if (options.root_only && &node != &root) return;
      Match match{record + 1, node.line, path, kNever, {}, &node, {}};
      if (has_part(pattern, Pattern::above_variable)) judge.values = values_in(node);
      try_bindings(judge, pattern, variables_of(pattern, true), with_rows || has_optional, match);
      drop_subsets(match, has_optional && bound == 0);
      if (match.distance <= bound) matches.push_back(match);
    });
  }
  if (options.top > 0) {
    std::ranges::stable_sort(matches, {}, &Match::distance);
    matches.resize(std::min<std::size_t>(matches.size(), options.top));
  }
  return matches;
}

}  // namespace model
