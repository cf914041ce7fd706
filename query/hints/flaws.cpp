#include "query/hints/flaws.hpp"

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/numbers.hpp"
#include "query/syntax/rule.hpp"

namespace barq::query {

namespace form = engine::form;
using engine::Kind;
using engine::Op;
using Type = Flaw::Type;

namespace {

// Of a long list, only the first children are looked at closely.
constexpr std::size_t kMostChoices = 200;

std::size_t total_cost(std::span<const Flaw> flaws) {
  std::size_t total = 0;
  for (const Flaw& flaw : flaws) total += cost_of(flaw);
  return total;
}

bool has_text_ignoring_case(std::string_view text, std::string_view part) {
  return std::search(text.begin(), text.end(), part.begin(), part.end(),
                     [](char left, char right) { return text::to_lower(left) == text::to_lower(right); }) != text.end();
}

}  // namespace

// A missing child costs more than a child that is there, whatever is wrong with that one.
std::size_t cost_of(const Flaw& flaw) {
  const std::size_t nodes = flaw.part->facts.nodes;
  switch (flaw.type) {
    case Type::extra_child:
    case Type::syntax_as_text: return 1;
    case Type::order:
    case Type::similar_name:
    case Type::in_array:
    case Type::not_tried: return 2;
    case Type::near_text: return 3;
    case Type::other_type: return nodes == 1 ? 3 : 6 * nodes;
    case Type::variables: return 5;
    case Type::other_value:
    case Type::forbidden: return 6;
    case Type::other_value_and_type: return 7;
    case Type::other_name: return 14;
    case Type::missing: break;
  }
  return 7 * nodes + 1;
}

void FlawFinder::start(const engine::Tree& tree) {
  tree_ = &tree;
  exact_.start(tree);
}

bool FlawFinder::holds(const Pattern& pattern, engine::Subject subject) {
  const std::uint64_t size = engine::is_name(subject) ? 1 : std::min(tree_->size(subject), pattern.facts.nodes);
  steps_left_ -= std::min(steps_left_, size);
  return exact_.holds(pattern, subject);
}

const std::vector<Flaw>& FlawFinder::find(const Pattern& pattern, Node value) {
  flaws_.clear();
  compare(pattern, value);
  if (flaws_.empty() && !exact_.matches(pattern, value)) add(Type::variables, pattern, value);
  return flaws_;
}

// Leaves the flaws of the cheapest choice, and gives its number. A choice that is out of the question returns false.
template <class Try>
std::size_t FlawFinder::keep_cheapest(std::size_t choices, const Try& try_one) {
  const std::size_t start = flaws_.size();
  std::vector<Flaw> cheapest;
  std::size_t chosen = choices;
  for (std::size_t choice = 0; choice < choices && (chosen == choices || !is_exhausted()); ++choice) {
    const bool is_possible = try_one(choice);
    const auto own = std::span<const Flaw>(flaws_).subspan(start);
    if (is_possible && (chosen == choices || total_cost(own) < total_cost(cheapest))) {
      cheapest.assign(own.begin(), own.end());
      chosen = choice;
    }
    flaws_.resize(start);
  }
  flaws_.insert(flaws_.end(), cheapest.begin(), cheapest.end());
  return chosen;
}

void FlawFinder::compare(const Pattern& pattern, Node value) {
  if (holds(pattern, value)) return;
  switch (pattern.op()) {
    case Op::either: {
      const auto& branches = pattern.as<form::Either>().branches;
      keep_cheapest(branches.size(), [&](std::size_t branch) {
        compare(branches[branch], value);
        return true;
      });
      return;
    }
    case Op::both:
      for (const Pattern& operand : pattern.as<form::Both>().operands) compare(operand, value);
      return;
    case Op::deep:
      keep_cheapest(std::min<std::size_t>(tree_->after(value) - value, 2 * kMostChoices), [&](std::size_t step) {
        const auto below = static_cast<Node>(value + step);
        if (is_value(tree_->kind(below))) compare(*pattern.as<form::Deep>().operand, below);
        return is_value(tree_->kind(below));
      });
      return;
    case Op::member: compare_name(pattern, value); return compare(*pattern.member().value, value + 1);
    case Op::optional: return compare(operand_of(pattern), value);
    case Op::negation: return add(Type::other_value, pattern, value);
    case Op::container:
    case Op::literal:
    case Op::comparison:
    case Op::regex:
    case Op::type: break;
    case Op::any:
    case Op::variable:
    case Op::variable_comparison:
    case Op::qualified_name: return;
  }
  if (tree_->kind(value) == Kind::array && tree_->size(value) > 1 && !pattern.is_container_of(Kind::array)) {
    for (Node item = value + 1; item < tree_->children_end(value) && item < value + kMostChoices;
         item = tree_->after(item)) {
      if (holds(pattern, item)) return add(Type::in_array, pattern, value);
    }
  }
  pattern.op() == Op::container ? compare_container(pattern, value) : compare_scalar(pattern, value);
}

void FlawFinder::compare_scalar(const Pattern& pattern, Node value) {
  const bool is_literal = pattern.op() == Op::literal;
  const Kind wanted = is_literal ? pattern.as<form::Literal>().kind : tested_kind(pattern);
  const Kind kind = tree_->kind(value);
  const std::string_view text = tree_->text(value);
  if (is_literal && wanted == Kind::string && !meant_as_pattern(pattern).empty())
    return add(Type::syntax_as_text, pattern, value);
  // The value reads right if it would match but for its type.
  const bool reads_right = is_literal ? text == pattern.label()
                                      : is_scalar(kind) && (wanted != Kind::number || text::is_decimal(text)) &&
                                            passes_test(pattern, wanted, text, engine::Scalars::typed);
  if (kind != wanted && reads_right) return add(Type::other_type, pattern, value);
  const bool is_near = is_literal && kind == Kind::string && wanted == Kind::string &&
                       (are_similar(text, pattern.label()) || (pattern.label().size() >= 3 && text.size() < 1000 &&
                                                               has_text_ignoring_case(text, pattern.label())));
  const bool has_type = kind == wanted || (kind == Kind::string && tree_->scalars() == engine::Scalars::untyped);
  add(is_near ? Type::near_text : has_type ? Type::other_value : Type::other_value_and_type, pattern, value);
}

void FlawFinder::compare_container(const Pattern& pattern, Node value) {
  const form::Container& container = pattern.container();
  if (tree_->kind(value) != container.kind) return add(Type::other_type, pattern, value);
  const std::size_t flaws_before = flaws_.size();
  if (container.name) compare_name(pattern, value);
  const auto [members, items] = children_of(*tree_, value);
  compare_children(pattern, container.members.allowed(), value, members, container.is_open);
  compare_children(pattern, container.items, value, items, pattern.facts.has_gaps);
  for (const Pattern& forbidden : container.members.forbidden()) {
    for (Node key = members.first; key < members.end && forbidden.facts.mentions == 0; key = tree_->after(key)) {
      if (holds(*forbidden.name(), engine::name_of(key)) && holds(*forbidden.member().value, key + 1))
        add(Type::forbidden, forbidden, value, key);
    }
  }
  if (flaws_.size() == flaws_before) add(Type::order, pattern, value);
}

void FlawFinder::compare_name(const Pattern& owner, Node node) {
  const Pattern& name = *owner.name();
  if (holds(name, engine::name_of(node))) return;
  if (name.op() == Op::literal && !meant_as_pattern(name).empty()) return add(Type::syntax_as_text, name, node);
  add(name.is_fixed_name() && are_similar(name.label(), tree_->text(node)) ? Type::similar_name : Type::other_name,
      owner, node);
}

// A child with quite another name is not the one that a part was written for.
bool FlawFinder::may_be_meant(const Pattern& part, Node child) {
  const Kind kind = tree_->kind(child);
  const Pattern* const name = part.name();
  if (name == nullptr) return kind != Kind::element || part.op() > Op::type;
  if (kind != Kind::key && kind != Kind::element) return false;
  if (holds(*name, engine::name_of(child))) return true;
  return name->is_fixed_name() && (are_similar(name->label(), tree_->text(child)) ||
                                   (name->op() == Op::literal && !meant_as_pattern(*name).empty()));
}

// Each part takes a child that it matches, if there is one. The others then take what is nearest among the rest.
void FlawFinder::compare_children(const Pattern& container, std::span<const Pattern> parts, Node parent,
                                  engine::Siblings children, bool is_open) {
  std::vector<Node> left;
  for (Node child = children.first; child < children.end && !(is_open && parts.empty()); child = tree_->after(child))
    left.push_back(child);
  steps_left_ -= std::min<std::uint64_t>(steps_left_, left.size());
  std::vector<const Pattern*> unmatched;
  for (const bool takes_anything : {false, true}) {
    for (const Pattern& part : parts) {
      const Pattern& chooser = part.name() != nullptr ? *part.name() : part;
      if ((chooser.op() == Op::any || chooser.op() == Op::variable) != takes_anything) continue;
      const auto taken = std::ranges::find_if(left, [&](Node child) { return holds(part, child); });
      if (taken == left.end()) {
        unmatched.push_back(&part);
      } else {
        left.erase(taken);
      }
    }
  }
  for (const Pattern* written : unmatched) {
    if (may_be_left_out(*written) && is_open) continue;
    const Pattern* const part = &operand_of(*written);
    const std::size_t choices = std::min(left.size(), part->name() != nullptr ? left.size() : kMostChoices);
    const std::size_t chosen = keep_cheapest(choices, [&](std::size_t choice) {
      if (!may_be_meant(*part, left[choice])) return false;
      compare(*part, left[choice]);
      return true;
    });
    if (chosen == choices) {
      if (!may_be_left_out(*written)) add(Type::missing, *part, parent);
    } else {
      left.erase(left.begin() + static_cast<std::ptrdiff_t>(chosen));
    }
  }
  if (!is_open && !left.empty()) add(Type::extra_child, container, parent, left[0]);
}

const std::string& FlawFinder::meant_as_pattern(const Pattern& literal) {
  const auto [entry, is_new] = meant_.try_emplace(&literal);
  const std::string& text = literal.label();
  if (!is_new || literal.as<form::Literal>().kind != Kind::string) return entry->second;
  if (text == "*") return entry->second = "_";
  try {
    const Rule meant = parse_rule(text, {});
    const Op op = meant.pattern.op();
    const bool is_number =
        op == Op::comparison && meant.pattern.as<form::Comparison>().relation == engine::Relation::equal;
    const bool is_plain_text =
        is_number || op == Op::container || op == Op::type || (op == Op::literal && text[0] != '"');
    if (!is_plain_text && !meant.is_path) entry->second = text;
  } catch (const SyntaxError&) {
    // A literal that does not parse is plain text.
  }
  return entry->second;
}

}  // namespace barq::query
