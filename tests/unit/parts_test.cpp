// The engine's building blocks, each against a plain way to do the same.
#include <doctest/doctest.h>

#include <algorithm>

#include "engine/distance/assignment.hpp"
#include "engine/distance/automaton.hpp"
#include "engine/index/dfuds.hpp"
#include "engine/index/packed.hpp"
#include "engine/match/tree_automaton.hpp"
#include "engine/papers/tree_index.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/decimal.hpp"
#include "engine/text/numbers.hpp"
#include "query/syntax/rule.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"

using namespace barq::engine;

namespace {

// Lays byte strings out as an index does.
struct Stored {
  explicit Stored(const std::vector<std::string>& parts) {
    for (const std::string& part : parts) {
      sections.push_back({nullptr, bytes.size(), part.size()});
      bytes += part;
    }
    CheckedBytes::seal(bytes);
    checked.emplace(bytes);
    for (Section& section : sections) section.bytes = &*checked;
  }

  std::string bytes;
  std::optional<CheckedBytes> checked;
  std::vector<Section> sections;
};

Cost cheapest_by_trying(const std::vector<std::vector<Cost>>& costs, std::size_t row, unsigned taken) {
  if (row == costs.size()) return 0;
  Cost best = costs[row].back() + cheapest_by_trying(costs, row + 1, taken);
  for (std::size_t column = 0; column + 1 < costs[row].size(); ++column) {
    if ((taken >> column & 1) == 0)
      best = std::min(best, costs[row][column] + cheapest_by_trying(costs, row + 1, taken | 1U << column));
  }
  return best;
}

}  // namespace

TEST_SUITE("parts") {
  TEST_CASE("numbers compare by exact value") {
    const std::vector<std::vector<std::string>> ascending = {
        {"-Infinity"},
        {"-1e99999999999999999999", "-10e99999999999999999998"},
        {"-10.5", "-10.50"},
        {"-10", "-1e1", "-010.0", "-10.00"},
        {"-0.5", "-.5"},
        {"0", "-0", "+0.000", "0e99999999999999999999"},
        {"1e-100000000000000000", "0.1e-99999999999999999", "10e-100000000000000001"},
        {"0.00123", "123e-5"},
        {"1", "1.", "1.0", "0.01E+2"},
        {"1.0000000000000000000001"},
        {"12", "1.2e1", "120e-1", "12.0", "12."},
        {"12.5"},
        {"9007199254740992"},
        {"9007199254740993", "9.007199254740993e15"},
        {"1e99999999999999999", "0.1e100000000000000000"},
        {"Infinity"}};
    const auto canonical = [](const std::string& number) {
      std::string form;
      append_canonical_number(form, number);
      return form;
    };
    for (std::size_t pair = 0; pair < ascending.size() * ascending.size(); ++pair) {
      const std::size_t low = pair / ascending.size();
      const std::size_t high = pair % ascending.size();
      for (const std::string& left : ascending[low]) {
        for (const std::string& right : ascending[high]) {
          INFO(left, " against ", right);
          CHECK((compare_numbers(left, right) == (low <=> high)));
          if (low == high && left[0] != '+' && right[0] != '+') CHECK(may_be_equal_numbers(left, right));
          if (low == high) CHECK(number_fingerprint(left) == number_fingerprint(right));
          CHECK((canonical(left) == canonical(right)) == (low == high));
        }
      }
    }
    CHECK((compare_numbers("NaN", "1") == std::partial_ordering::unordered));
    for (const char* text : {"", ".", "-", "1e", "1 ", "0x1", "NaN", "1e+", "--1"})
      CHECK_FALSE(barq::text::is_decimal(text));
  }

  TEST_CASE("has_any sees each byte of a text, and no other") {
    for (std::size_t size = 0; size < 40; ++size) {
      for (std::size_t marked = 0; marked < size + 2; ++marked) {
        std::string around(size + 2, 'a');
        around[marked] = '"';
        const bool has_quote = barq::text::has_any({around.data() + 1, size},
                                                   [](barq::text::ByteVector c) { return (c == '"') | (c == 0); });
        REQUIRE(has_quote == (marked >= 1 && marked <= size));
      }
    }
  }

  TEST_CASE("the assignment is the cheapest") {
    Assignment assignment;
    for (unsigned seed = 0; seed < 2000; ++seed) {
      model::Random random(seed);
      std::vector<std::vector<Cost>> costs(1 + random.below(5), std::vector<Cost>(1 + random.below(6)));
      assignment.start(costs[0].size() - 1);
      for (auto& row : costs) {
        for (std::size_t column = 0; column + 1 < row.size(); ++column) {
          row[column] = random.one_in(4) ? 1000 : static_cast<Cost>(random.below(12)) - 4;
          if (row[column] < 1000) assignment.add_edge(column, row[column]);
        }
        assignment.end_row(row.back() = static_cast<Cost>(random.below(10)));
      }
      REQUIRE(assignment.solve() == cheapest_by_trying(costs, 0, 0));
    }
  }

  TEST_CASE("the string indexes find every occurrence") {
    for (unsigned seed = 0; seed < 600; ++seed) {
      model::Random random(seed);
      std::vector<std::uint32_t> text(random.below(80));
      for (auto& letter : text) letter = static_cast<std::uint32_t>(random.below(1 + seed % 4)) * 1'000'003;
      for (const auto make : {make_suffix_array, make_suffix_automaton, make_position_heap}) {
        const auto index = make(text);
        for (std::size_t size = 1; size < 9; ++size) {
          std::vector<std::uint32_t> word(size);
          for (auto& letter : word) letter = static_cast<std::uint32_t>(random.below(1 + seed % 3)) * 1'000'003;
          std::vector<Node> expected;
          for (Node at = 0; at + size <= text.size(); ++at) {
            if (std::equal(word.begin(), word.end(), text.begin() + at)) expected.push_back(at);
          }
          std::vector<Node> found;
          index->find(word, found);
          std::ranges::sort(found);
          REQUIRE(found == expected);
        }
      }
    }
  }

  TEST_CASE("DFUDS and the packed arrays give back what they were made from") {
    for (unsigned seed = 0; seed < 12; ++seed) {
      model::Random random(seed);
      std::vector<std::uint32_t> sizes(seed < 4 ? seed * 127 + 1 : 30'000, 1);
      // Going backwards, each node takes some of the trees after it as its children.
      for (std::size_t node = sizes.size(); node-- > 0;) {
        std::size_t children = random.one_in(3000)           ? 5000
                               : random.one_in(1 + seed % 3) ? 1 + random.below(1 + seed % 4)
                                                             : 0;
        for (; children > 0 && node + sizes[node] < sizes.size(); --children) sizes[node] += sizes[node + sizes[node]];
      }
      const auto shape = Dfuds::make(sizes);
      const auto skewed = SkewedArray::make(sizes, 30'001);
      const Stored stored({shape.bits, shape.blocks, shape.groups, shape.samples, skewed.codes, skewed.common,
                           skewed.rare, pack(sizes)});
      const auto& part = stored.sections;
      const Dfuds dfuds(part[0], part[1], part[2], part[3]);
      const SkewedArray skewed_sizes(part[4], part[5], part[6]);
      const PackedArray packed_sizes(part[7]);
      for (Node node = 0; node < sizes.size(); ++node) {
        REQUIRE(std::vector{dfuds.after(node) - node, skewed_sizes[node], packed_sizes[node]} ==
                std::vector(3, sizes[node]));
      }
    }
  }

  TEST_CASE("the lazy automata give the same answers when their memory runs out") {
    std::size_t fallbacks = 0;
    for (unsigned seed = 0; seed < harness::rounds(400); ++seed) {
      model::Random random(seed);
      const auto corpus = harness::Corpus::random(random, 1, 4);
      const Tree tree = harness::first_tree(corpus.text());
      const auto rule =
          barq::query::parse_rule(model::write_pattern(model::random_pattern(random, corpus.documents(), 3)), {});

      TermSet terms;
      terms.add_rule(0, requirement_of(rule.pattern), 0);
      const auto candidates = [&](std::size_t budget) {
        std::vector<TreeAutomaton::Candidate> found;
        TreeAutomaton(terms, budget).find(tree, found);
        std::vector<Node> nodes(found.size());
        std::ranges::transform(found, nodes.begin(), &TreeAutomaton::Candidate::node);
        return nodes;
      };
      REQUIRE(candidates(0) == candidates(1 << 20));

      const auto starved = make_pushdown_index({tree, tree.length()}, 0);
      for (const RigidPart& part : rigid_parts(requirement_of(rule.pattern))) {
        std::vector<Node> found;
        std::vector<Node> expected;
        starved->find(PrefixPattern(part), found);
        make_tree_index({tree, tree.length()}, IndexKind::suffix_array)->find(PrefixPattern(part), expected);
        REQUIRE(found == expected);
      }

      if (!distance_automaton_obstacle(rule.pattern).empty()) continue;
      TreeMatcher exact;
      exact.start(tree);
      DistanceAutomaton small(rule.pattern, {}, 1500);
      DistanceAutomaton simulated(rule.pattern, {}, 0);
      for (Node node = 0; node < tree.length(); ++node) {
        if (is_value(tree.kind(node)))
          REQUIRE(small.measure(tree, exact, node, 5) == simulated.measure(tree, exact, node, 5));
      }
      fallbacks += small.is_deterministic() ? 0U : 1U;
    }
    CHECK(fallbacks > 0);
  }
}

namespace {

// A forest without bars, as an index has it, whose sizes are taken on trust.
struct ListsBySize {
  std::vector<Node> sizes;

  static Kind kind(Node /*node*/) { return Kind::array; }
  Node after(Node node) const { return node + sizes.at(node); }
  Node children_end(Node node) const { return after(node); }
  std::uint32_t size(Node node) const { return sizes.at(node); }
  static std::string_view text(Node /*node*/) { return {}; }
  static const Namespace* name_space(Node /*node*/) { return nullptr; }
  static Scalars scalars() { return Scalars::typed; }
  static bool may_equal(Subject /*subject*/, Node /*node*/) { return true; }
  static bool may_have_equal_children(Node /*container*/) { return true; }
};

}  // namespace

// The builds with assertions and with sanitizers stop at a read out of bounds.
TEST_SUITE("parts") {
  TEST_CASE("the repeats table stays inside a subtree whose child claims to be larger") {
    const ListsBySize damaged{{2, 5, 1, 1, 1, 1}};
    Repeats<ListsBySize> repeats;
    repeats.start(damaged);
    const std::uint32_t root = repeats.id(0);
    CHECK(root != repeats.id(2));
  }

  TEST_CASE("the XML cutter does not look before a tag that is only its first byte") {
    const auto outcome = harness::search(barq::Query::compile("_"), "<<a/><a/>", {}, {{4, 100}, 4});
    CHECK(outcome.errors == std::vector<std::string>{"-:1:2: expected a name; write &lt; for a < in text"});
  }
}
