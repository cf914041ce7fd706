#include "query/plan/path_literals.hpp"

#include <algorithm>

#include "engine/base/unreachable.hpp"

namespace barq::query {
namespace {

using engine::Requirement;

// These requirements say only which labels must occur, and not where. So they have no origin in a pattern.
Requirement needed_by(const PathSegment& segment);

template <class Parts, class Derive>
Requirement combined(Requirement::Type type, const Parts& parts, const Derive& derive) {
  Requirement all{type};
  for (const auto& part : parts) all.parts.push_back(derive(part));
  return all;
}

Requirement label_of(engine::Kind kind, std::string_view text) {
  return {.type = Requirement::Type::label, .kind = kind, .text = text};
}

// Gives what must be there for a test to hold, or for any other expression to have a value.
Requirement needed_by(const Expression& expression, const PathFilter& filter) {
  using enum Expression::Type;
  const auto of_operands = [&](Requirement::Type type) {
    return combined(type, expression.operands, [&](const Expression& operand) { return needed_by(operand, filter); });
  };
  switch (expression.type) {
    case any_of: return of_operands(Requirement::Type::any_of);
    case all_of:
    case match:
    case search:
    case length: return of_operands(Requirement::Type::all_of);
    case exists:
    case first:
    case value:
      return combined(Requirement::Type::all_of, filter.queries[expression.query].path.segments,
                      [](const PathSegment& segment) { return needed_by(segment); });
    case comparison: {
      // Two absent values are equal, so one side needs a value only if the other side is a literal.
      const auto written = std::ranges::find(expression.operands, literal, &Expression::type);
      if (written == expression.operands.end() || expression.sign == Expression::Sign::unequal) return {};
      Requirement both = of_operands(Requirement::Type::all_of);
      const bool has_query = std::ranges::any_of(expression.operands, &Expression::has_query);
      if (expression.sign == Expression::Sign::equal && written->kind != engine::Kind::number && has_query)
        both.parts.push_back(label_of(written->kind, written->text));
      return both;
    }
    case negation:
    case literal:
    case count: return {};
  }
  engine::unreachable();
}

Requirement needed_by(const PathSegment& segment) {
  return combined(Requirement::Type::any_of, segment.selectors, [](const Selector& selector) -> Requirement {
    if (selector.type == Selector::Type::name) return label_of(engine::Kind::key, selector.name);
    return selector.filter ? needed_by(selector.filter->test, *selector.filter) : Requirement();
  });
}

}  // namespace

PathLiterals::PathLiterals(const Path& path, const RequiredLiterals& at_end) : of_last_{at_end} {
  constexpr std::size_t kMostClauses = 8;
  required_.reserve(path.segments.size());
  for (auto segment = path.segments.rbegin(); segment != path.segments.rend(); ++segment) {
    Requirement& required = required_.emplace_back(needed_by(*segment));
    // With one selector, all of its labels count, and not only the rarest.
    RequiredLiterals literals = required_literals(required.parts.size() == 1 ? required.parts[0] : required, 0);
    const RequiredLiterals& later = of_last_.back();
    // One list cannot say that a match may lack the pattern's labels, but not the path's.
    if (later.misses == 0) literals.clauses.insert(literals.clauses.end(), later.clauses.begin(), later.clauses.end());
    literals.fragments = later.fragments;
    sort_by_rarity(literals.clauses);
    literals.clauses.resize(std::min(literals.clauses.size(), kMostClauses));
    of_last_.push_back(literals.clauses.empty() ? RequiredLiterals(later) : std::move(literals));
  }
}

}  // namespace barq::query
