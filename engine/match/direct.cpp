#include "engine/match/direct.hpp"

#include <algorithm>

#include "engine/base/shortcuts.hpp"

namespace barq::engine {

std::optional<DirectPattern> DirectPattern::compile(const Pattern& pattern, std::size_t variables) {
  if (variables == 0) return std::nullopt;
  DirectPattern direct;
  direct.parts_.push_back({&pattern});
  direct.places_.assign(variables, kNoPart);
  for (std::size_t number = 0; number < direct.parts_.size(); ++number) {
    if (!direct.expand(static_cast<Number>(number)) || direct.parts_.size() > kNoPart) return std::nullopt;
  }
  if (std::ranges::count(direct.places_, kNoPart) > 0) return std::nullopt;
  return direct;
}

// Chooses the action of a part, and adds the parts inside it.
bool DirectPattern::expand(Number number) {
  Part part = parts_[number];
  const Pattern& pattern = *part.pattern;
  part.first = static_cast<Number>(parts_.size());
  if (pattern.facts.mentions == 0) {
    part.action = pattern.op() == Op::any ? Action::nothing : Action::test;
  } else if (pattern.op() == Op::variable) {
    Number& place = places_[pattern.as<form::Variable>().number];
    if (place == kNoPart) place = number;
    part.action = place == number ? Action::nothing : Action::compare;
    part.first = place;
  } else if (pattern.op() == Op::both) {
    part.action = Action::same_subject;
    for (const Pattern& operand : pattern.as<form::Both>().operands) parts_.push_back({&operand});
    part.items = static_cast<Number>(parts_.size() - part.first);
  } else if (pattern.op() != Op::container || !expand_container(part)) {
    return false;
  }
  if (part.action != Action::nothing) steps_.push_back(number);
  parts_[number] = std::move(part);
  return true;
}

bool DirectPattern::expand_container(Part& part) {
  const form::Container& written = part.pattern->container();
  const std::span<const Pattern> members = written.members.required();
  if (members.size() != written.members.all().size() || part.pattern->facts.has_optional_items) return false;
  part.action = Action::container;
  part.members = static_cast<Number>(members.size());
  part.items = static_cast<Number>(written.items.size());
  if (const Pattern* const name = part.pattern->name(); name != nullptr && name->is_literal_string()) {
    part.name.emplace(name->label());
  } else if (name != nullptr) {
    parts_.push_back({name});
  }

  const std::size_t first_member = parts_.size();
  for (const Pattern& member : members) {
    if (!member.name()->is_literal_string()) return false;
    parts_.push_back({&*member.member().value, member.facts.symbol, WantedLabel(member.name()->label())});
  }
  if (!have_distinct_symbols(first_member)) return false;

  const std::size_t first_item = parts_.size();
  for (const Pattern& item : written.items) parts_.push_back({&item, item.facts.symbol});
  if (!written.is_unordered) {
    part.placing = written.gaps.back() != 0 ? Placing::in_order_with_more : Placing::in_order;
    return std::count(written.gaps.begin(), written.gaps.end() - 1, 1) == 0;
  }
  part.placing = written.items.size() == 1 && parts_.back().symbol == kBar ? Placing::alone : Placing::by_symbol;
  return part.placing == Placing::alone || have_distinct_symbols(first_item);
}

// Whether the parts from `first` on can be told apart by their symbols alone.
bool DirectPattern::have_distinct_symbols(std::size_t first) const {
  const std::span<const Part> siblings = std::span(parts_).subspan(first);
  return siblings.size() <= kMostPartsBySymbol && std::ranges::all_of(siblings, [&](const Part& part) {
           return part.symbol != kBar && std::ranges::count(siblings, part.symbol, &Part::symbol) == 1;
         });
}

// A child that no part wants goes to kNoPart, so that no branch depends on it.
inline DirectMatcher::Verdict DirectMatcher::place_by_symbol(const Part* parts, std::size_t first, std::size_t count,
                                                             Siblings children, bool allows_more) {
  if (count == 0) return allows_more || children.first == children.end ? Verdict::yes : Verdict::no;
  const Tree& tree = exact_.view();
  std::uint64_t served = 0;
  std::size_t taken = 0;
  for (Node child = children.first; child < children.end; child = tree.after(child)) {
    std::size_t taker = DirectPattern::kNoPart;
    for (std::size_t number = first; number < first + count; ++number)
      taker = parts[number].symbol == tree.symbol(child) ? number : taker;
    subjects_[taker] = child;
    served |= std::uint64_t{1} << taker;
    taken += taker != DirectPattern::kNoPart ? 1 : 0;
  }
  const std::uint64_t all = ((std::uint64_t{1} << count) - 1) << first;
  if ((allows_more ? served & all : served) != all) return Verdict::no;
  return taken == count ? Verdict::yes : Verdict::undecided;
}

inline DirectMatcher::Verdict DirectMatcher::place_in_order(const Part& part, std::size_t first, Siblings items) {
  using Placing = DirectPattern::Placing;
  Node child = items.first;
  for (std::size_t number = first; number < first + part.items; ++number, child = exact_.view().after(child)) {
    if (child == items.end) return Verdict::no;
    subjects_[number] = child;
  }
  if (child == items.end || part.placing == Placing::in_order_with_more) return Verdict::yes;
  return part.placing == Placing::alone ? Verdict::undecided : Verdict::no;
}

// Gives the parts inside a container their subjects.
inline DirectMatcher::Verdict DirectMatcher::enter(const Part* parts, const Part& part, Subject subject) {
  const Tree& tree = exact_.view();
  const form::Container& written = part.pattern->container();
  if (subject_kind(tree, subject) != written.kind) return Verdict::no;
  if (part.name && !part.name->is(tree.text(subject))) return Verdict::no;
  std::size_t next = part.first;
  if (written.name && !part.name) subjects_[next++] = name_of(subject);

  const auto [members, items] = children_of(tree, subject);
  const Verdict of_members = place_by_symbol(parts, next, part.members, members, written.is_open);
  if (of_members != Verdict::yes) return of_members;
  for (const std::size_t end = next + part.members; next < end; ++next) {
    if (!parts[next].key.is(tree.text(subjects_[next]))) return Verdict::no;
    ++subjects_[next];
  }
  if (written.kind == Kind::object) return Verdict::yes;
  return part.placing == DirectPattern::Placing::by_symbol ? place_by_symbol(parts, next, part.items, items, true)
                                                           : place_in_order(part, next, items);
}

DirectMatcher::Verdict DirectMatcher::walk(const DirectPattern& pattern, Node value) {
  using Action = DirectPattern::Action;
  matched_ = nullptr;
  subjects_[0] = value;
  for (const DirectPattern::Number number : pattern.steps_) {
    const Part& part = pattern.parts_[number];
    const Subject subject = subjects_[number];
    if (part.action == Action::container) {
      const Verdict verdict = enter(pattern.parts_.data(), part, subject);
      note_shortcut(Shortcut::direct_walk_given_up, verdict == Verdict::undecided);
      if (verdict != Verdict::yes) return verdict;
    } else if (part.action == Action::same_subject) {
      std::fill_n(&subjects_[part.first], part.items, subject);
    } else if (part.action == Action::compare ? !exact_.repeats().equal(subjects_[part.first], subject)
                                              : !exact_.holds(*part.pattern, subject)) {
      return Verdict::no;
    }
  }
  note_shortcut(Shortcut::direct_match);
  matched_ = &pattern;
  return Verdict::yes;
}

std::span<const Subject> DirectMatcher::binding() {
  assert(matched_ != nullptr);
  std::ranges::transform(matched_->places_, binding_.begin(), [&](std::size_t part) { return subjects_[part]; });
  return {binding_.data(), matched_->places_.size()};
}

}  // namespace barq::engine
