#include "query/literals.hpp"

#include <algorithm>

namespace barq::query {
namespace {

using engine::Kind;
using engine::Op;
using engine::Pattern;

// Values are rarer than names, and long labels rarer than short ones.
std::size_t rarity(const Alternatives& clause) {
  std::size_t least = ~std::size_t{0};
  for (const Literal& literal : clause) {
    least = std::min(least,
                     std::min<std::size_t>(literal.pattern->text.size(), 16) + (literal.kind == Kind::string ? 8 : 0));
  }
  return least;
}

// `named` is the kind of node whose name the pattern is tried on, or a bar if it is tried on a value.
void collect(const Pattern& pattern, Kind named, bool editable, std::vector<Alternatives>& clauses) {
  std::vector<Alternatives> inner;
  switch (pattern.op) {
    case Op::literal:
    case Op::qualified_name: clauses.push_back({{&pattern, named == Kind::bar ? pattern.kind : named}}); return;
    case Op::member:
      collect(pattern.key(), Kind::key, editable, clauses);
      collect(pattern.value(), Kind::bar, editable, clauses);
      return;
    case Op::container:
      for (const Pattern& name : pattern.operands) collect(name, Kind::element, editable, clauses);
      for (const Pattern& member : pattern.members) collect(member, Kind::bar, editable, clauses);
      for (const Pattern& item : pattern.items) collect(item, Kind::bar, editable, clauses);
      return;
    case Op::both:
    case Op::deep:
      for (const Pattern& operand : pattern.operands) collect(operand, named, false, editable ? inner : clauses);
      // To an edit this is one node, so it may count once only.
      if (!inner.empty()) clauses.push_back(*std::ranges::max_element(inner, {}, rarity));
      return;
    case Op::either: {
      Alternatives any;
      for (const Pattern& branch : pattern.operands) {
        inner.clear();
        collect(branch, named, false, inner);
        if (inner.empty()) return;
        std::ranges::copy(*std::ranges::max_element(inner, {}, rarity), std::back_inserter(any));
      }
      clauses.push_back(std::move(any));
      return;
    }
    default: return;
  }
}

}  // namespace

RequiredLiterals required_literals(const Pattern& pattern, const engine::Costs& costs, engine::Cost bound) {
  RequiredLiterals required{{}, costs.labels_lost(bound)};
  collect(pattern, Kind::bar, required.misses > 0, required.clauses);
  std::ranges::stable_sort(required.clauses, std::greater(), rarity);
  return required;
}

}  // namespace barq::query
