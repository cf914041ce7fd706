#include "engine/distance/automaton.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"

namespace barq::engine {
namespace {

constexpr std::uint32_t kDead = 0;
// A letter must fit one word: the kind, the insertion cost and one bit for each place.
constexpr std::size_t kMaxPlaces = 44;
constexpr Cost kMaxBound = 0xFFFE;

bool is_inner(const Pattern& pattern) { return pattern.op() == Op::container || pattern.op() == Op::member; }

}  // namespace

std::string_view distance_automaton_obstacle(const Pattern& pattern) {
  if (pattern.facts.repeated != 0) return "a variable is repeated";
  if (may_be_left_out(pattern)) return "a part is optional";
  if (pattern.op() == Op::member) return distance_automaton_obstacle(*pattern.member().value);
  if (pattern.op() != Op::container) return {};
  const form::Container& container = pattern.container();
  if (!container.members.forbidden().empty()) return "a member is negated";
  if (container.members.all().size() > 1) return "members and attributes have no fixed order";
  if (container.is_unordered && container.items.size() > 1) return "partial matching frees the order of items";
  for (const std::span<const Pattern> children : {container.members.all(), std::span(container.items)}) {
    for (const Pattern& child : children) {
      if (const auto obstacle = distance_automaton_obstacle(child); !obstacle.empty()) return obstacle;
    }
  }
  return {};
}

DistanceAutomaton::DistanceAutomaton(const Pattern& pattern, const Costs& costs, std::size_t budget)
    : costs_(costs), budget_(budget) {
  // The root, like a member's value, is always paired.
  levels_.push_back({{.next = &pattern, .in_member = true}, {.in_member = true}});
  for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
    for (std::size_t place = 0; place < levels_[depth].size(); ++place) {
      const Pattern* next = levels_[depth][place].next;
      if (next != nullptr && is_inner(*next)) add_children(*next, depth, place);
    }
    if (levels_[depth].size() > kMaxPlaces) {
      note_shortcut(Shortcut::too_wide_for_distance_states);
      budget_ = 0;
    }
  }
  work_.resize(levels_.size() + 1);
}

void DistanceAutomaton::add_children(const Pattern& parent, std::size_t depth, std::size_t place) {
  levels_.resize(std::max(levels_.size(), depth + 2));
  Level& level = levels_[depth + 1];
  levels_[depth][place].inside = static_cast<std::uint32_t>(level.size());
  if (parent.op() == Op::member) {
    level.push_back({.next = &*parent.member().value, .in_member = true});
    level.push_back({.in_member = true});
  } else {
    const form::Container& container = parent.container();
    for (const Pattern& member : container.members.required())
      level.push_back({.next = &member, .covers_keys = container.is_open});
    for (std::size_t item = 0; item <= container.items.size(); ++item) {
      level.push_back({.next = item < container.items.size() ? &container.items[item] : nullptr,
                       .covers_keys = container.is_open,
                       .covers_values = container.is_unordered || container.gaps[item] != 0});
    }
  }
  levels_[depth][place].inside_end = static_cast<std::uint32_t>(level.size() - 1);
}

bool DistanceAutomaton::fits(const Place& place, Node node) {
  const Pattern* next = place.next;
  if (next == nullptr || !may_match(*tree_, node, *next)) return false;
  if ((tree_->kind(node) == Kind::key) != (next->op() == Op::member)) return false;
  if (!is_inner(*next)) return exact_->holds(*next, node);
  if (next->op() == Op::container && tree_->kind(node) != next->container().kind) return false;
  return next->name() == nullptr || exact_->holds(*next->name(), name_of(node));
}

// Reads a label. `child` is the row inside the node, and `passed` the row after it if nothing inside is paired.
bool DistanceAutomaton::enter(std::size_t depth, const Row& row, const Letter& letter, Row& child, Row& passed) const {
  const Level& level = levels_[depth];
  child.assign(depth + 1 < levels_.size() ? levels_[depth + 1].size() : 0, kFar);
  passed.assign(level.size(), kFar);
  const auto lower = [&](Cost& cell, Cost cost) { cell = std::min(cell, within(cost, bound_)); };
  for (std::size_t at = 0; at < level.size(); ++at) {
    const Place& place = level[at];
    if (row[at] == kFar) continue;
    const bool covered = letter.kind == Kind::key ? place.covers_keys : place.covers_values;
    if (!place.in_member) lower(passed[at], row[at] + (covered ? 0 : letter.insertion));
    if (place.next == nullptr) continue;
    const Cost paired = row[at] + (letter.fits[at] ? 0 : costs_.relabel);
    if (!is_inner(*place.next)) {
      if (letter.fits[at] || is_scalar(letter.kind)) lower(passed[at + 1], paired);
    } else if (letter.kind == (place.next->op() == Op::member ? Kind::key : place.next->container().kind)) {
      lower(child[place.inside], paired);
    }
  }
  close_over_deletions(depth, passed);
  return !child.empty() && close_over_deletions(depth + 1, child);
}

// Reads a bar: only the places before a bar of the pattern live on.
void DistanceAutomaton::leave(std::size_t depth, const Row& child, Row& passed) const {
  const Level& level = levels_[depth];
  for (std::size_t at = 0; at < level.size(); ++at) {
    if (level[at].next != nullptr && is_inner(*level[at].next)) {
      passed[at + 1] = std::min(passed[at + 1], child[level[at].inside_end]);
    }
  }
  close_over_deletions(depth, passed);
}

// The empty transitions. Returns whether any place is active.
bool DistanceAutomaton::close_over_deletions(std::size_t depth, Row& row) const {
  bool active = false;
  for (std::size_t at = 0; at < row.size(); ++at) {
    const Place& place = levels_[depth][at];
    if (row[at] == kFar) continue;
    active = true;
    if (place.next == nullptr || place.in_member) continue;
    row[at + 1] = std::min(row[at + 1], within(row[at] + place.next->facts.nodes * costs_.remove, bound_));
  }
  return active;
}

void DistanceAutomaton::simulate(std::size_t depth, Siblings siblings, Row& row) {
  Work& work = work_[depth];
  const Level& level = levels_[depth];
  for (Node node = siblings.first; node < siblings.end; node = tree_->after(node)) {
    if (std::ranges::min(row) == kFar) return;
    work.letter.kind = tree_->kind(node);
    work.letter.insertion = insertion(node);
    work.letter.fits.resize(level.size());
    for (std::size_t at = 0; at < level.size(); ++at) work.letter.fits[at] = row[at] != kFar && fits(level[at], node);
    if (enter(depth, row, work.letter, work.child, work.passed)) {
      simulate(depth + 1, {node + 1, tree_->children_end(node)}, work.child);
      leave(depth, work.child, work.passed);
    }
    row.swap(work.passed);
  }
}

std::uint32_t DistanceAutomaton::state_for(std::size_t depth, const Row& row) {
  if (std::ranges::all_of(row, [](Cost cost) { return cost == kFar; })) return kDead;
  std::string key(bytes_of(row));
  append_raw(key, depth);
  const auto [state, is_new] = states_.insert(key);
  if (is_new) rows_.push_back(row);
  return state;
}

std::uint32_t DistanceAutomaton::run(std::size_t depth, Siblings siblings, std::uint32_t state) {
  Work& work = work_[depth];
  const Level& level = levels_[depth];
  for (Node node = siblings.first; node < siblings.end && state != kDead; node = tree_->after(node)) {
    std::uint64_t verdicts = 0;
    const Cost* row = rows_[state].data();
    for (std::size_t at = 0; at < level.size(); ++at) {
      if (row[at] != kFar && fits(level[at], node)) verdicts |= std::uint64_t{1} << at;
    }
    const auto price = static_cast<std::uint64_t>(std::min(insertion(node), kMaxBound + 1));
    const std::uint64_t letter = verdicts << 20 | price << 4 | plain_symbol(tree_->kind(node));
    const auto [inside, passed] = entries_[enters_.find_or_add(state, letter, [&] {
      work.letter = {tree_->kind(node), insertion(node), {}};
      for (std::size_t at = 0; at < level.size(); ++at) work.letter.fits.push_back(((verdicts >> at) & 1) != 0);
      enter(depth, rows_[state], work.letter, work.child, work.passed);
      entries_.emplace_back(state_for(depth + 1, work.child), state_for(depth, work.passed));
      return static_cast<std::uint32_t>(entries_.size() - 1);
    })];
    state = passed;
    if (inside == kDead) continue;
    const std::uint32_t last = run(depth + 1, {node + 1, tree_->children_end(node)}, inside);
    if (last == kDead) continue;
    state = leaves_.find_or_add(last, passed, [&, passed = passed] {
      work.passed = passed == kDead ? Row(level.size(), kFar) : rows_[passed];
      leave(depth, rows_[last], work.passed);
      return state_for(depth, work.passed);
    });
  }
  return state;
}

void DistanceAutomaton::forget(Cost bound) {
  bound_ = bound;
  deterministic_ = budget_ > 0 && bound <= kMaxBound;
  states_ = {};
  states_.insert({});  // The number of the dead state.
  rows_.assign(1, {});
  entries_ = {};
  enters_ = leaves_ = {};
  start_ = state_for(0, {0, kFar});
}

Cost DistanceAutomaton::measure(const Tree& tree, TreeMatcher& exact, Node node, Cost bound) {
  tree_ = &tree;
  exact_ = &exact;
  if (deterministic_ && 2 * states_.memory() + enters_.memory() + leaves_.memory() > budget_) {
    budget_ = 0;
    forget(bound);
  }
  // States learnt under a looser bound still give the right costs, so a bound that shrinks a little keeps them.
  if (bound > bound_ || bound < bound_ / 2) forget(bound);
  const Siblings root{node, tree.after(node)};
  if (deterministic_) {
    const std::uint32_t last = run(0, root, start_);
    return last == kDead ? kFar : within(rows_[last][1], bound);
  }
  Row& row = work_[0].row;
  row = {0, kFar};
  simulate(0, root, row);
  return within(row[1], bound);
}

}  // namespace barq::engine
