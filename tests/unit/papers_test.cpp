// The worked tables of the papers. Positions there count from 1.
#include <doctest/doctest.h>

#include "engine/match/forward.hpp"
#include "engine/papers/backward.hpp"
#include "engine/papers/level_order.hpp"
#include "query/syntax/rule.hpp"

using namespace barq::engine;
using Numbers = std::vector<Node>;

namespace {

Symbol label(char name) { return name == 'S' ? kHole : make_symbol(Kind::element, {&name, 1}); }

// From one letter for each label, | for each bar, and S! for a hole.
struct PrefixBar {
  explicit PrefixBar(std::string_view text) {
    for (const char c : text) {
      c == '|' || c == '!' ? tree.close(0) : tree.open(label(c), {}, 0);
      symbols.push_back(c == '|' ? kBar : c == '!' ? kHoleBar : label(c));
    }
  }

  RankedString in(Notation notation) const {
    RankedString ranked;
    ranked.assign({symbols, tree.linear().jumps}, notation);
    return ranked;
  }

  Tree tree;
  std::vector<Symbol> symbols;
};

Numbers from_one(std::span<const Node> positions) {
  Numbers numbers;
  for (const Node position : positions) numbers.push_back(position + 1);
  return numbers;
}

// The forward paper's prefix notation, with the arity folded into each symbol.
std::vector<Symbol> folded(const RankedString& string) {
  std::vector<Symbol> symbols;
  for (const RankedSymbol symbol : string.symbols) symbols.push_back(static_cast<Symbol>(symbol + (symbol >> 32) * 16));
  symbols.resize(symbols.size() + kPadding);
  return symbols;
}

// For a3, a2, a1, a0 and then the bars of the same arities, with the thesis's pattern a2 a1 S a1 a0.
Numbers shifts(Notation notation, WindowEnd anchor) {
  const RankedString pattern = PrefixBar("aaS!|aa|||").in(notation);
  const BackwardMatcher<RankedSymbol> matcher(pattern.linear(), notation, anchor);
  Numbers table;
  for (const Symbol symbol : {label('a'), kBar}) {
    for (std::uint64_t arity = 4; arity-- > 0 && (symbol != kBar || has_bars(notation));)
      table.push_back(matcher.shift(ranked(symbol, arity)));
  }
  return table;
}

}  // namespace

TEST_SUITE("parts") {
  TEST_CASE("the forward paper's border array, jump table and run (example 10)") {
    const RankedString pattern = PrefixBar("aaS!abS!|a|||a||").in(Notation::prefix_ranked);
    const RankedString subject = PrefixBar("aaaa|abb||a|||a||aaa|abb||a|||a|||").in(Notation::prefix_ranked);
    const auto pattern_symbols = folded(pattern);
    const auto subject_symbols = folded(subject);
    const Linear<Symbol> linear{std::span(pattern_symbols).first(8), pattern.jumps};
    CHECK(border_array(linear) == Numbers{0, 1, 2, 2, 3, 4, 5, 6});
    CHECK(from_one(subject.jumps) == Numbers{18, 10, 9, 5, 9, 8, 8, 9, 10, 18, 17, 13, 17, 16, 16, 17, 18});
    Numbers starts;
    ForwardMatcher(linear).find({std::span(subject_symbols).first(17), subject.jumps}, starts);
    CHECK(from_one(starts) == Numbers{2, 10});
  }

  TEST_CASE("the jump tables of the inexact paper (example 1) and the thesis (tables 5.2, 5.9 and 5.11)") {
    CHECK(from_one(PrefixBar("ab|b|ac|||").tree.linear().jumps) == Numbers{11, 4, 1, 6, 3, 10, 9, 6, 5, 0});
    const PrefixBar tree("aaa|a||aa|a|||");
    CHECK(from_one(tree.in(Notation::prefix_ranked_bar).jumps) ==
          Numbers{15, 8, 5, 2, 7, 4, 1, 14, 11, 8, 13, 10, 7, 0});
    CHECK(from_one(tree.in(Notation::prefix_ranked).jumps) == Numbers{8, 5, 4, 5, 8, 7, 8});
    CHECK(from_one(tree.in(Notation::postfix_ranked).jumps) == Numbers{0, 1, 0, 3, 4, 3, 0});
  }

  TEST_CASE("the thesis's shift tables (sections 5.2 to 5.6)") {
    CHECK(shifts(Notation::prefix_ranked_bar, WindowEnd::last) == Numbers{10, 9, 4, 3, 6, 6, 1, 2});
    CHECK(shifts(Notation::prefix_ranked_bar, WindowEnd::first) == Numbers{2, 2, 1, 2, 9, 7, 4, 3});
    CHECK(shifts(Notation::postfix_ranked_bar, WindowEnd::first) == Numbers{9, 7, 4, 3, 2, 2, 1, 2});
    CHECK(shifts(Notation::postfix_ranked_bar, WindowEnd::last) == Numbers{6, 6, 1, 2, 10, 9, 4, 3});
    CHECK(shifts(Notation::prefix_ranked, WindowEnd::first) == Numbers{2, 2, 1, 2});
    CHECK(shifts(Notation::postfix_ranked, WindowEnd::last) == Numbers{4, 4, 1, 2});
  }

  TEST_CASE("the level-order paper's back link (table III)") {
    const auto rule = barq::query::parse_rule(
        "<a><b><c>...</><b>...</>...</><a><b><b>...</><c>...</>...</><a>...</>...</>...</>", {});
    // The paper's node 12 is the eighth in level order, and goes back to the fourth.
    CHECK(LevelOrderMatcher(rule.pattern).back_link(7) == 3);
  }
}
