#include "engine/exact/direct.hpp"

#include <algorithm>

#include "engine/shortcuts.hpp"

namespace barq::engine {

std::optional<DirectPattern> DirectPattern::compile(const Pattern& pattern) {
  if (pattern.facts.mentions == 0) return std::nullopt;
  DirectPattern direct;
  direct.steps_.push_back({&pattern});
  VariableSet bound = 0;
  for (std::size_t number = 0; number < direct.steps_.size(); ++number) {
    if (!direct.expand(number, bound) || direct.steps_.size() > kMostSteps) return std::nullopt;
  }
  return direct;
}

// Chooses the action of a step, and adds the steps for its parts.
bool DirectPattern::expand(std::size_t number, VariableSet& bound) {
  Step step = steps_[number];
  const Pattern& pattern = *step.pattern;
  step.first = static_cast<std::uint8_t>(steps_.size());
  if (pattern.facts.mentions == 0) {
    const bool is_label = pattern.op() == Op::literal && pattern.is_fixed_name();
    step.action = pattern.op() == Op::any ? Action::nothing : is_label ? Action::label : Action::test;
  } else if (pattern.op() == Op::variable) {
    step.action = (bound & pattern.facts.binds) == 0 ? Action::bind : Action::compare;
    step.variable = static_cast<std::uint8_t>(pattern.as<form::Variable>().number);
    bound |= pattern.facts.binds;
  } else if (pattern.op() == Op::both) {
    step.action = Action::same_subject;
    for (const Pattern& operand : pattern.as<form::Both>().operands) steps_.push_back({&operand});
    step.items = static_cast<std::uint8_t>(steps_.size() - step.first);
  } else if (pattern.op() != Op::container || !expand_container(step)) {
    return false;
  }
  steps_[number] = step;
  return true;
}

bool DirectPattern::expand_container(Step& step) {
  const form::Container& written = step.pattern->container();
  const std::span<const Pattern> members = written.members.required();
  if (members.size() != written.members.all().size() || step.pattern->facts.has_optional_items) return false;
  step.action = Action::container;
  step.members = static_cast<std::uint8_t>(members.size());
  step.items = static_cast<std::uint8_t>(written.items.size());
  if (written.name) steps_.push_back({&**written.name});

  const std::size_t first_member = steps_.size();
  for (const Pattern& member : members) {
    if (member.name()->op() != Op::literal || !member.name()->is_fixed_name()) return false;
    steps_.push_back({&*member.member().value, member.facts.symbol, member.name()->label()});
  }
  if (!have_distinct_symbols(first_member)) return false;

  const std::size_t first_item = steps_.size();
  for (const Pattern& item : written.items) steps_.push_back({&item, item.facts.symbol});
  if (!written.is_unordered) {
    step.placing = written.gaps.back() != 0 ? Placing::in_order_with_more : Placing::in_order;
    return std::count(written.gaps.begin(), written.gaps.end() - 1, 1) == 0;
  }
  step.placing = written.items.size() == 1 && steps_.back().symbol == kBar ? Placing::alone : Placing::by_symbol;
  return step.placing == Placing::alone || have_distinct_symbols(first_item);
}

// Of the steps from `first` on.
bool DirectPattern::have_distinct_symbols(std::size_t first) const {
  const std::span<const Step> parts = std::span(steps_).subspan(first);
  return parts.size() <= kMostPartsBySymbol && std::ranges::all_of(parts, [&](const Step& part) {
           return part.symbol != kBar && std::ranges::count(parts, part.symbol, &Step::symbol) == 1;
         });
}

// Children that no step wants go to the spare subject, so that no branch depends on them.
inline DirectMatcher::Verdict DirectMatcher::place_by_symbol(const Step* steps, std::size_t first, std::size_t count,
                                                             Siblings children, bool allows_more) {
  constexpr std::size_t kSpare = DirectPattern::kMostSteps;
  if (count == 0) return allows_more || children.first == children.end ? Verdict::yes : Verdict::no;
  const Tree& tree = exact_.view();
  std::uint64_t served = 0;
  std::size_t taken = 0;
  for (Node child = children.first; child < children.end; child = tree.after(child)) {
    std::size_t taker = kSpare;
    for (std::size_t part = first; part < first + count; ++part)
      taker = steps[part].symbol == tree.symbol(child) ? part : taker;
    subjects_[taker] = child;
    served |= std::uint64_t{1} << taker;
    taken += taker != kSpare ? 1 : 0;
  }
  const std::uint64_t all = ((std::uint64_t{1} << count) - 1) << first;
  if (allows_more ? (served & all) != all : served != all) return Verdict::no;
  return taken == count ? Verdict::yes : Verdict::undecided;
}

inline DirectMatcher::Verdict DirectMatcher::place_in_order(const Step& step, std::size_t first, Siblings items) {
  using Placing = DirectPattern::Placing;
  Node child = items.first;
  for (std::size_t part = first; part < first + step.items; ++part, child = exact_.view().after(child)) {
    if (child == items.end) return Verdict::no;
    subjects_[part] = child;
  }
  if (child == items.end || step.placing == Placing::in_order_with_more) return Verdict::yes;
  return step.placing == Placing::alone ? Verdict::undecided : Verdict::no;
}

// Gives the steps inside a container their subjects.
inline DirectMatcher::Verdict DirectMatcher::enter(const Step* steps, const Step& step, Subject subject) {
  const Tree& tree = exact_.view();
  const form::Container& written = step.pattern->container();
  if (subject_kind(tree, subject) != written.kind || !tree.may_match(subject, *step.pattern)) return Verdict::no;
  std::size_t next = step.first;
  if (written.name) subjects_[next++] = name_of(subject);

  const auto [members, items] = children_of(tree, subject);
  const Verdict of_members = place_by_symbol(steps, next, step.members, members, written.is_open);
  if (of_members != Verdict::yes) return of_members;
  for (const std::size_t end = next + step.members; next < end; ++next) {
    if (tree.text(subjects_[next]) != steps[next].key) return Verdict::no;
    ++subjects_[next];
  }
  if (written.kind == Kind::object) return Verdict::yes;
  return step.placing == DirectPattern::Placing::by_symbol ? place_by_symbol(steps, next, step.items, items, true)
                                                           : place_in_order(step, next, items);
}

DirectMatcher::Verdict DirectMatcher::walk(const DirectPattern& pattern, Node value) {
  using Action = DirectPattern::Action;
  const Tree& tree = exact_.view();
  matched_ = nullptr;
  subjects_[0] = value;
  const Subject* next_subject = subjects_.data();
  for (const Step& step : pattern.steps_) {
    const Subject subject = *next_subject++;
    bool holds = true;
    switch (step.action) {
      case Action::nothing: break;
      case Action::bind: binding_[step.variable] = subject; break;
      case Action::compare: holds = exact_.repeats().equal(binding_[step.variable], subject); break;
      case Action::test: holds = exact_.holds(*step.pattern, subject); break;
      case Action::label:
        holds = subject_kind(tree, subject) == Kind::string && tree.has_text(node_of(subject), *step.pattern);
        break;
      case Action::same_subject: std::fill_n(&subjects_[step.first], step.items, subject); break;
      case Action::container:
        if (const Verdict verdict = enter(pattern.steps_.data(), step, subject); verdict != Verdict::yes) {
          note_shortcut(Shortcut::direct_walk_given_up, verdict == Verdict::undecided);
          return verdict;
        }
    }
    if (!holds) return Verdict::no;
  }
  note_shortcut(Shortcut::direct_match);
  matched_ = &pattern;
  return Verdict::yes;
}

}  // namespace barq::engine
