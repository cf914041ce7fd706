// RE2 boils an expression down to a formula of `and` and `or` over lower-cased strings, its atoms. It does not show the
// formula, but says whether a set of atoms satisfies it. So a set is grown for as long as it does not: of the atoms
// that it cannot take, one must then be in every match.
#include "query/plan/fragments.hpp"

#include <re2/filtered_re2.h>

#include <algorithm>
#include <numeric>

#include "engine/text/ascii.hpp"

namespace barq::query {
namespace {

constexpr int kShortestFragment = 2;
constexpr std::size_t kMostAtoms = 64;

std::string fragment_of(std::string_view atom) {
  // A k or an s may stand for the Kelvin sign or the long s.
  return std::string(text::longest_stretch(atom, [](char c) {
    return ((c >= 'a' && c <= 'z') || text::is_digit(c) || text::is_one_of(c, "-_.:@=#")) && c != 'k' && c != 's';
  }));
}

// The result is empty if the regex requires no fragment.
Fragments fragments_of(const re2::RE2& regex) {
  re2::FilteredRE2 filter(kShortestFragment);
  int number = 0;
  if (filter.Add(regex.pattern(), regex.options(), &number) != re2::RE2::NoError) return {};
  std::vector<std::string> atoms;
  filter.Compile(&atoms);
  if (atoms.size() > kMostAtoms) return {};
  std::vector<int> too_few;
  const auto may_match = [&] {
    std::vector<int> passing;
    filter.AllPotentials(too_few, &passing);
    return !passing.empty();
  };
  if (may_match()) return {};

  std::ranges::transform(atoms, atoms.begin(), fragment_of);
  std::vector<std::size_t> shortest_first(atoms.size());
  std::iota(shortest_first.begin(), shortest_first.end(), 0);
  std::ranges::stable_sort(shortest_first, {}, [&](std::size_t atom) { return atoms[atom].size(); });
  Fragments fragments;
  for (const std::size_t atom : shortest_first) {
    too_few.push_back(static_cast<int>(atom));
    if (!may_match()) continue;
    too_few.pop_back();
    if (atoms[atom].size() < kShortestFragment) return {};
    const auto covers = [&](const std::string& shorter) { return atoms[atom].find(shorter) != std::string::npos; };
    if (std::ranges::none_of(fragments, covers)) fragments.push_back(atoms[atom]);
  }
  return fragments;
}

}  // namespace

std::vector<Fragments> required_fragments(const engine::Requirement& required) {
  using Type = engine::Requirement::Type;
  std::vector<Fragments> lists;
  if (required.type == Type::test && required.origin->op() == engine::Op::regex) {
    lists.push_back(fragments_of(*required.origin->as<engine::form::Regex>().compiled));
  } else if (required.type == Type::any_of) {
    Fragments& any = lists.emplace_back();
    for (const engine::Requirement& branch : required.parts) {
      const std::vector<Fragments> own = required_fragments(branch);
      if (own.empty()) return {};
      any.insert(any.end(), own[0].begin(), own[0].end());
    }
  } else {
    for (const engine::Requirement& part : required.parts)
      std::ranges::move(required_fragments(part), std::back_inserter(lists));
  }
  std::erase(lists, Fragments());
  return lists;
}

}  // namespace barq::query
