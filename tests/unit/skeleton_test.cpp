// The invariant of query/streaming/skeleton.hpp, and that a skeleton stays small.
#include "query/streaming/skeleton.hpp"

#include <doctest/doctest.h>

#include <set>

#include "support/generate.hpp"
#include "support/harness.hpp"

using namespace barq::engine;
using namespace barq::query;

namespace {

// The distance of the root, and its rows, with each place as a number that equal subtrees share.
struct Verdict {
  Cost distance = kFar;
  std::multiset<std::vector<std::uint32_t>> rows;
  bool operator==(const Verdict&) const = default;
};

Verdict judge(const Plan& plan, const Tree& tree, Repeats<Tree>& classes) {
  Runner runner(plan);
  runner.start(tree);
  classes.continue_with(tree);
  Verdict verdict;
  for (const Hit hit : std::vector(runner.find_at(0, true))) {
    verdict.distance = hit.distance;
    if (plan.routes()[0].bound > 0) continue;
    const Rule& rule = *plan.routes()[0].rule;
    // Repeating a variable in long lists makes too many rows to list.
    const bool lists_rows = rule.pattern.facts.repeated == 0 || plan.routes()[0].has_optional_variables;
    Rows rows = lists_rows ? runner.rows().find(rule.pattern, 0, rule.pattern.facts.may_bind) : Rows();
    std::vector<Subject> all;
    if (!lists_rows) runner.exact().find_bindings(rule.pattern, 0, rule.variables.size(), ~std::size_t{0}, all);
    for (std::size_t at = 0; at < all.size(); at += rule.variables.size())
      rows.push_back(runner.rows().row_of(std::span(all).subspan(at, rule.variables.size()), ~VariableSet{0}));
    for (const Row& row : rows) {
      std::vector<std::uint32_t> values;
      for (const Cell cell : row.cells)
        values.insert(values.end(), {static_cast<std::uint32_t>(cell.variable()), classes.id(cell.place())});
      verdict.rows.insert(values);
    }
  }
  return verdict;
}

// Streams the children of the root, `batch` at a time, and compares. Returns how many were kept.
std::size_t check_skeleton(const std::string& pattern, const RuleOptions& options, const std::string& text,
                           std::size_t batch) {
  INFO(pattern, " with k=", options.max_distance.value_or(0), " p=", options.partial, " on ", text.substr(0, 1000));
  const Plan plan({parse_rule(pattern, options)}, kAutomaticEngine, 0);
  const Tree whole = harness::first_tree(text);
  const Node first = whole.kind(0) == Kind::element ? children_of(whole, 0).items.first : 1;
  Tree header(whole.scalars());
  header.append_copy(whole, 0, first);
  header.close(0, whole.name_space(0));
  Runner runner(plan);
  runner.start(header);
  const SkeletonPlan skeleton_plan(plan, header, runner, {true, true, nullptr});
  Skeleton skeleton(skeleton_plan, header);
  runner.start(whole);
  for (Node child = first; child < whole.children_end(0);) {
    std::vector<Node> nodes;
    std::vector<std::uint32_t> numbers;
    Interner summaries;
    for (std::string summary; nodes.size() < batch && child < whole.children_end(0); child = whole.after(child)) {
      skeleton_plan.summarise(runner, whole, child, kUnbounded, summary);
      nodes.push_back(child);
      numbers.push_back(summaries.id(summary));
    }
    skeleton.add_children(numbers, summaries, kUnbounded, [&](std::size_t place, Fragment& into) {
      into.tree.append_copy(whole, nodes[place], whole.after(nodes[place]));
    });
  }
  const Fragment& kept = skeleton.finish(kUnbounded, 0);
  Repeats<Tree> classes;
  const Verdict expected = judge(plan, whole, classes);
  const Verdict found = judge(plan, kept.tree, classes);
  REQUIRE(found.distance == expected.distance);
  // A variable that stands for the value itself is bound once that is read again.
  if (kept.stand_ins.empty()) REQUIRE((found == expected));
  REQUIRE((skeleton.may_match() || expected.distance == kFar));
  return count_siblings(kept.tree, {first, kept.tree.children_end(0)}, ~std::size_t{0});
}

std::string random_list_pattern(model::Random& random) {
  std::string pattern = "[";
  for (std::size_t left = 1 + random.below(6); left > 0; --left) {
    pattern += random.pick({"...", "...", "...", "1", "2", "_", "$x", "$y", "[$x]", "[_]", "$y & !1", "!2", "1?", "$z?",
                            "[$x]?"}) +
               ",";
  }
  return pattern + "]";
}

std::string long_list(std::size_t items) {
  model::Random random(1);
  std::string text = "[0,";
  while (items-- > 0) text += random.pick({"1,", "2,", "\"a\",", "[3],"});
  return text + "\"m\",9]";
}

}  // namespace

TEST_SUITE("streaming") {
  TEST_CASE("a skeleton gives the value's result, for all short lists") {
    std::vector<std::string> lists = {"["};
    for (std::size_t at = 0; lists[at].size() < (harness::rounds(100) < 100 ? 11 : 15); ++at) {
      for (const char* item : {"1,", "2,"}) lists.push_back(lists[at] + item);
    }
    for (const char* pattern :
         {"[1, 2]", "[..., 1, 1, 2]", "[$x, ...]", "[..., $x]", "[$x, ..., $x]", "[..., $x, 1, 1, ...]",
          "[..., 2, $x, ..., 1, 1, ..., $x, 2, ...]", "![..., 1, 1, ...]", "[1, ...] & **2"}) {
      for (const std::string& list : lists) {
        for (const Cost k : {0, 1}) {
          for (const bool partial : {false, true})
            check_skeleton(pattern, {.max_distance = k, .partial = partial}, list + "]", 2);
        }
      }
    }
  }

  TEST_CASE("a skeleton gives the value's result, for random lists with long repeats") {
    std::size_t dropped = 0;
    for (unsigned seed = 0; seed < harness::rounds(20'000); ++seed) {
      model::Random random(seed);
      std::string text = "[";
      for (std::size_t left = random.below(8); left > 0; --left) {
        std::string motif;
        for (std::size_t size = 1 + random.below(3); size > 0; --size)
          motif += random.pick({"1,", "2,", "3,", "[1],", "[2],"});
        for (std::size_t times = random.one_in(2) ? 1 : random.below(7); times > 0; --times) text += motif;
      }
      const std::string pattern =
          random_list_pattern(random) + (random.one_in(4) ? " & " + random_list_pattern(random) : "");
      const RuleOptions options{
          .max_distance = random.one_in(3) ? 1 + random.below(3) : 0,
          .costs = {1 + static_cast<Cost>(random.below(2)), 1, 1 + static_cast<Cost>(random.below(2))},
          // Many variables in any order have too many rows.
          .partial = random.one_in(8) && std::ranges::count(pattern, '$') <= 3};
      dropped += static_cast<std::size_t>(std::ranges::count(text, ',')) -
                 check_skeleton(pattern, options, text + "]", 1 + random.below(9));
    }
    CHECK(dropped > 0);
  }

  TEST_CASE("a skeleton gives the value's result, for random documents and patterns") {
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      model::Random random(seed);
      std::vector documents = {model::random_document(random, random.one_in(2), 2, 14)};
      const std::string pattern = model::write_pattern(model::random_pattern(random, documents, 2));
      const RuleOptions options{.max_distance = random.one_in(3) ? 2 : 0, .partial = random.one_in(4)};
      check_skeleton(pattern, options, model::write_records(documents, nullptr), 1 + random.below(5));
    }
  }

  TEST_CASE("a skeleton does not grow with a list, unless a variable can take ever more of it") {
    const std::string text = long_list(5000);
    for (const char* pattern :
         {"[$x, ...]", "[..., $x]", "[$x, ..., $x]", "[_, $x, ..., $y, _]", R"([..., "m", $x, ...])",
          R"([..., $x, "m", ...])", R"([$x, ..., "a", 2, ..., 7, ...])", "[1, 2, 3]", "**7"}) {
      INFO(std::string(pattern));
      CHECK(check_skeleton(pattern, {}, text, 100) < 60);
    }
    CHECK(check_skeleton("[$x, ...]", {}, text, 100) == 1);
    CHECK(check_skeleton("[$x, ..., $y]", {.max_distance = 2}, text, 100) < 200);
    CHECK(check_skeleton("[1, 7]", {.partial = true}, text, 100) < 10);
  }
}
