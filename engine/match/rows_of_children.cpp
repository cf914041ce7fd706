// The rows that come from a container's children. rows.hpp explains the idea.
#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/match/rows.hpp"
#include "engine/match/top_down_bind.hpp"

namespace barq::engine {
namespace {

// For each list, the lowest number of those that it shares a node with, directly or by way of others.
template <class Parts>
std::vector<std::size_t> group_by_shared_children(const Parts& parts) {
  std::vector<std::size_t> groups(parts.size());
  std::iota(groups.begin(), groups.end(), 0);
  std::vector<std::pair<Node, std::size_t>> claims;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (const Node child : parts[part].children) claims.emplace_back(child, part);
  }
  std::ranges::sort(claims);
  const auto group_of = [&](std::size_t part) {
    while (groups[part] != part) part = groups[part] = groups[groups[part]];
    return part;
  };
  for (std::size_t at = 1; at < claims.size(); ++at) {
    if (claims[at].first != claims[at - 1].first) continue;
    const auto [lower, higher] = std::minmax({group_of(claims[at].second), group_of(claims[at - 1].second)});
    groups[higher] = lower;
  }
  for (std::size_t part = 0; part < parts.size(); ++part) groups[part] = group_of(part);
  return groups;
}

bool have_even_rows(std::span<const Pattern> parts) {
  return std::ranges::all_of(parts, [](const Pattern& part) {
    return part.facts.has_even_rows && (!may_be_left_out(part) || part.facts.may_bind == 0);
  });
}

VariableSet union_of(std::span<const Pattern> parts, VariableSet Facts::*variables) {
  VariableSet all = 0;
  for (const Pattern& part : parts) all |= part.facts.*variables;
  return all;
}

template <class Parts>
std::vector<Node> all_children(const Parts& parts) {
  std::vector<Node> children;
  for (const auto& part : parts) children.insert(children.end(), part.children.begin(), part.children.end());
  sort_unique(children);
  return children;
}

}  // namespace

std::vector<Node> RowFinder::children_for(const Pattern& part, Siblings siblings, Node from, std::size_t most) {
  std::vector<Node> children;
  exact_.any_place({{&part, 1}}, siblings, from, [&](Node at) {
    if (matches(part, at)) children.push_back(at);
    return children.size() == most;
  });
  return children;
}

Rows RowFinder::rows_of_child(const Pattern& part, Node child) {
  Rows rows = rows_of(part, child);
  if (!counts_own_place(part) || rows.empty()) return rows;
  note_shortcut(Shortcut::item_counts_own_place);
  VariableSet variables = part.facts.may_bind & wanted_;
  const std::span<Cell> cells = allocate(static_cast<std::size_t>(std::popcount(variables)));
  for (Cell& cell : cells) {
    cell = Cell::of_item(static_cast<std::size_t>(std::countr_zero(variables)), child);
    variables &= variables - 1;
  }
  return product(rows, {{cells, false}});
}

Rows RowFinder::rows_of_unordered(std::span<const Pattern> patterns, Siblings siblings, bool is_open) {
  std::vector<Part> parts;
  parts.reserve(patterns.size());
  const bool are_even = have_even_rows(patterns);
  bool is_empty = true;
  for (const Pattern& written : patterns) {
    const Pattern& pattern = operand_of(written);
    const bool is_optional = may_be_left_out(written);
    if (is_open && is_optional && pattern.facts.may_bind == 0) continue;
    // A part that matches as many children as there are parts will find one, whatever the other parts take. But if it
    // has a variable, then taking the child of an optional part gives another row.
    const bool can_give_way =
        is_open && !is_optional && (pattern.facts.may_bind == 0 || (are_even && is_silent(pattern)));
    std::vector<Node> children =
        children_for(pattern, siblings, siblings.first, can_give_way ? patterns.size() : ~std::size_t{0});
    if (children.empty() && !is_optional) return {};
    if (can_give_way && children.size() == patterns.size()) {
      is_empty = is_empty && pattern.facts.may_bind == 0;
    } else if (!children.empty()) {
      parts.push_back({&pattern, is_optional, std::move(children)});
    }
  }
  if (!is_open && all_children(parts).size() != count_siblings(exact_.view(), siblings, patterns.size() + 1)) return {};
  Rows rows = rows_of_parts(parts, is_open);
  for (Row& row : rows) row.is_empty = row.is_empty && is_empty;
  return rows;
}

// Unless the container is open, each child that a part matches must be taken.
Rows RowFinder::rows_of_parts(std::vector<Part>& parts, bool is_open) {
  if (parts.size() == 1) return rows_of_lone_part(parts[0], is_open);
  const std::vector<std::size_t> groups = group_by_shared_children(parts);
  Rows rows{Row()};
  for (std::size_t first = 0; first < parts.size() && !rows.empty(); ++first) {
    if (groups[first] != first) continue;
    exact_.spend(parts.size() / 8 + parts[first].children.size());
    if (std::ranges::count(groups, first) == 1) {
      rows = product(rows, rows_of_lone_part(parts[first], is_open));
      continue;
    }
    std::vector<Part> rivals;
    for (std::size_t part = first; part < parts.size(); ++part) {
      if (groups[part] == first) rivals.push_back(std::move(parts[part]));
    }
    rows = product(rows, rows_of_rivals(rivals, is_open));
  }
  return rows;
}

Rows RowFinder::rows_of_lone_part(const Part& part, bool is_open) {
  if (part.children.empty()) return part.is_optional ? Rows{Row()} : Rows();
  if (!is_open && part.children.size() > 1) return {};
  if (is_silent(*part.pattern)) return {{{}, part.pattern->facts.may_bind == 0}};
  Rows rows = rows_of_child(*part.pattern, part.children[0]);
  for (const Node child : std::span(part.children).subspan(1))
    std::ranges::copy(rows_of_child(*part.pattern, child), std::back_inserter(rows));
  drop_empty_row(rows);
  drop_repeats(rows);
  return rows;
}

bool RowFinder::can_all_be_placed(const std::vector<Part>& parts, bool is_open) {
  Bipartite matching;
  for (const Part& part : parts) {
    if (part.is_optional) continue;
    for (const Node child : part.children) matching.add_choice(child);
    if (part.children.empty()) return false;
    matching.end_row();
  }
  if (!matching.has_matching()) return false;
  if (is_open) return true;
  matching.clear();
  for (const Node child : all_children(parts)) {
    for (Node part = 0; part < parts.size(); ++part) {
      if (std::ranges::binary_search(parts[part].children, child)) matching.add_choice(part);
    }
    matching.end_row();
  }
  return matching.has_matching();
}

// One rival takes each of its children in turn, or none if it is optional, and the other rivals are looked at afresh.
Rows RowFinder::rows_of_rivals(std::vector<Part>& rivals, bool is_open) {
  note_shortcut(Shortcut::rivals_for_a_child);
  if (!can_all_be_placed(rivals, is_open)) return {};
  const auto is_even = [](const Part& part) {
    return part.pattern->facts.has_even_rows && (!part.is_optional || part.pattern->facts.may_bind == 0);
  };
  const bool are_even = std::ranges::all_of(rivals, is_even);
  Rows rows;
  {
    const Wanting all(*this, !are_even);
    const auto speaks = [&](const Part& part) { return !is_silent(*part.pattern); };
    const auto binds = [](const Part& part) { return part.pattern->facts.may_bind != 0; };
    if (std::ranges::none_of(rivals, speaks)) return {{{}, std::ranges::none_of(rivals, binds)}};
    // A few parts that must be placed go first: they may be all that ties many optional ones together.
    const bool has_few_required = std::ranges::count(rivals, false, &Part::is_optional) <= 3;
    const auto first = std::ranges::max_element(rivals, {}, [&](const Part& part) {
      return std::tuple(!part.is_optional && (speaks(part) || (has_few_required && !are_even)), speaks(part),
                        part.children.size());
    });
    const std::size_t children = is_open ? 0 : all_children(rivals).size();
    Part chooser = std::move(*first);
    rivals.erase(first);
    if (chooser.is_optional) chooser.children.push_back(kNoNode);
    for (const Node taken : chooser.children) {
      std::vector<Part> rest = rivals;
      for (Part& part : rest) {
        exact_.spend(part.children.size());
        std::erase(part.children, taken);
      }
      if (!is_open && all_children(rest).size() + (taken == kNoNode ? 0 : 1) != children) continue;
      const Rows own = taken == kNoNode ? Rows{Row()} : rows_of_child(*chooser.pattern, taken);
      std::ranges::copy(product(own, rows_of_parts(rest, is_open)), std::back_inserter(rows));
    }
  }
  are_even ? drop_repeats(rows) : drop_subsets(rows);
  return rows;
}

Rows RowFinder::rows_in_order(OrderedItems& list, Progress at) {
  const form::Container& written = list.container.container();
  const Tree& tree = exact_.view();
  // The items before the next gap or optional item each have only one place to go.
  Rows rows{Row()};
  for (; at.item < written.items.size() && !at.follows_gap && !may_be_left_out(written.items[at.item]); ++at.item) {
    if (at.from == list.siblings.end) return {};
    rows = product(rows, rows_of_child(written.items[at.item], at.from));
    if (rows.empty()) return rows;
    at = {at.item, tree.after(at.from), written.gaps[at.item + 1] != 0};
  }
  if (at.item == written.items.size()) return at.follows_gap || at.from == list.siblings.end ? rows : Rows();
  list.fails_from.resize(written.items.size(), kNoNode);
  if (at.follows_gap && at.from >= list.fails_from[at.item]) return {};
  // Leaving items out leads to one place by many ways.
  const std::tuple key(at.item, at.from, at.follows_gap, wanted_);
  if (const auto known = list.known.find(key); known != list.known.end()) return product(rows, known->second);
  const Rows rest = rows_from_choice(list, at);
  if (list.container.facts.has_optional_items) list.known.emplace(key, rest);
  if (rest.empty() && at.follows_gap) list.fails_from[at.item] = at.from;
  return product(rows, rest);
}

// `count` items take the siblings from `start` on, and the rest follow.
Rows RowFinder::rows_of_run(OrderedItems& list, std::size_t item, std::size_t count, Node start) {
  const form::Container& written = list.container.container();
  Rows rows{Row()};
  for (const Pattern& pattern : std::span(written.items).subspan(item, count)) {
    if (start == list.siblings.end) return {};
    rows = product(rows, rows_of_child(pattern, start));
    if (rows.empty()) return rows;
    start = exact_.view().after(start);
  }
  return product(rows, rows_in_order(list, {item + count, start, written.gaps[item + count] != 0}));
}

// The next item follows a gap, or is optional.
Rows RowFinder::rows_from_choice(OrderedItems& list, Progress at) {
  const form::Container& written = list.container.container();
  const Facts& facts = list.container.facts;
  const Pattern& item = written.items[at.item];
  if (std::optional<Rows> apart = facts.has_optional_items ? rows_if_apart(list, at) : std::nullopt) return *apart;
  std::size_t count = 1;
  while (!facts.has_optional_items && at.item + count < written.items.size() && !written.gaps[at.item + count]) ++count;
  const auto run = std::span(written.items).subspan(at.item, count);
  const bool ends_in_gap = written.gaps[at.item + count] != 0;
  const auto later = std::span(written.items).subspan(at.item + count);
  // Rows cannot be subsets of each other if they all have one size, or if each place of the run shows in its rows.
  const bool shows_its_place = (union_of(run, &Facts::binds) & ~union_of(later, &Facts::may_bind)) != 0;
  const bool may_have_subsets = !have_even_rows(run) || (!shows_its_place && !have_even_rows(later));
  // The first place of a silent run leaves the most room for the rest.
  const bool needs_one_place =
      ends_in_gap && (union_of(run, &Facts::may_bind) == 0 || (have_even_rows(run) && have_even_rows(later) &&
                                                               (union_of(run, &Facts::may_bind) & wanted_) == 0));
  Rows rows;
  {
    const Wanting all(*this, may_have_subsets);
    const auto try_at = [&](Node start) {
      const Rows own = rows_of_run(list, at.item, count, start);
      rows.insert(rows.end(), own.begin(), own.end());
      return needs_one_place && !own.empty();
    };
    if (at.follows_gap) {
      const std::span<const Pattern> first(&operand_of(item), count);
      exact_.any_place({first, !ends_in_gap && at.item + count == written.items.size()}, list.siblings, at.from,
                       try_at);
    } else {
      try_at(at.from);
    }
    if (may_be_left_out(item))
      std::ranges::copy(rows_in_order(list, {at.item + 1, at.from, at.follows_gap || ends_in_gap}),
                        std::back_inserter(rows));
  }
  may_have_subsets ? drop_subsets(rows) : drop_repeats(rows);
  return rows;
}

// Mostly the items that are left stand between gaps, and each has all its children before those of the next. Then they
// have nothing to do with each other.
std::optional<Rows> RowFinder::rows_if_apart(OrderedItems& list, Progress at) {
  const form::Container& written = list.container.container();
  if (!at.follows_gap || std::ranges::count(std::span(written.gaps).subspan(at.item + 1), 0) > 0) return std::nullopt;
  std::vector<Part> parts;
  Node last = 0;
  for (const Pattern& item : std::span(written.items).subspan(at.item)) {
    Part& part = parts.emplace_back(Part{&operand_of(item), may_be_left_out(item), {}});
    part.children = children_for(*part.pattern, list.siblings, at.from, ~std::size_t{0});
    if (part.children.empty()) continue;
    if (part.children[0] <= last) return std::nullopt;
    last = part.children.back();
  }
  note_shortcut(Shortcut::ordered_items_apart);
  Rows rows{Row()};
  for (const Part& part : parts) rows = product(rows, rows_of_lone_part(part, true));
  return rows;
}

}  // namespace barq::engine
