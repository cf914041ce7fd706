#include "query/plan/literals.hpp"

#include <algorithm>

namespace barq::query {
namespace {

using engine::Requirement;
using Clauses = std::vector<Alternatives>;

// Values are rarer than names, and long labels rarer than short ones.
std::size_t rarity(const Alternatives& clause) {
  std::size_t least = ~std::size_t{0};
  for (const Requirement* label : clause) {
    const std::size_t bonus = label->kind == engine::Kind::string ? 8 : 0;
    least = std::min(least, std::min<std::size_t>(label->text.size(), 16) + bonus);
  }
  return least;
}

const Alternatives& rarest(const Clauses& clauses) { return *std::ranges::max_element(clauses, {}, rarity); }

void collect(const Requirement& required, bool is_editable, Clauses& clauses) {
  using Type = Requirement::Type;
  switch (required.type) {
    case Type::nothing:
    case Type::test: return;
    case Type::label: clauses.push_back({&required}); return;
    case Type::parent:
      for (const Requirement& part : required.parts) collect(part, is_editable, clauses);
      return;
    case Type::all_of:
    case Type::at_or_below: {
      Clauses inner;
      for (const Requirement& part : required.parts) collect(part, false, is_editable ? inner : clauses);
      // To the edit distance this requirement is one node, so only one of its clauses may count.
      if (!inner.empty()) clauses.push_back(rarest(inner));
      return;
    }
    case Type::any_of: {
      Alternatives any;
      for (const Requirement& branch : required.parts) {
        Clauses inner;
        collect(branch, false, inner);
        if (inner.empty()) return;
        std::ranges::copy(rarest(inner), std::back_inserter(any));
      }
      clauses.push_back(std::move(any));
      return;
    }
  }
}

}  // namespace

void sort_by_rarity(Clauses& clauses) { std::ranges::stable_sort(clauses, std::greater(), rarity); }

RequiredLiterals required_literals(const Requirement& required, std::size_t misses) {
  RequiredLiterals literals{{}, misses};
  collect(required, misses > 0, literals.clauses);
  sort_by_rarity(literals.clauses);
  return literals;
}

}  // namespace barq::query
