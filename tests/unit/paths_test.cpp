#include <doctest/doctest.h>
#include <re2/re2.h>

#include "query/store/builder.hpp"
#include "query/syntax/i_regexp.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"
#include "support/harness.hpp"
#include "support/path_cases.hpp"

namespace {

void compare_paths(unsigned rounds, unsigned threads, bool with_index) {
  std::size_t with_matches = 0;
  for (unsigned seed = 0; seed < harness::rounds(rounds); ++seed) {
    INFO("seed ", seed);
    model::Random random(seed);
    const harness::PathTrial trial = harness::try_random_paths(random, threads, with_index);
    REQUIRE(trial.difference == "");
    with_matches += trial.matches > 0 ? 1 : 0;
  }
  CHECK(with_matches > harness::rounds(rounds) / 5);
}

// The same whole and streamed.
std::string selected_by(const std::string& path, const std::string& text, const barq::SearchOptions& options = {}) {
  std::string nodes[2];
  const harness::Cutting ways[] = {{}, {{1, 0}}};
  for (std::size_t way = 0; way < 2; ++way) {
    for (const harness::Match& match : harness::search(barq::Query::compile(path), text, options, ways[way]).matches)
      nodes[way] += match.node + " ";
  }
  CHECK(nodes[0] == nodes[1]);
  return nodes[0];
}

}  // namespace

TEST_SUITE("paths") {
  TEST_CASE("random paths give the naive evaluator's results") { compare_paths(4000, 1, false); }
  TEST_CASE("and so they do from an index") { compare_paths(300, 1, true); }

  TEST_CASE("a name selects every member of that name, and a comparison takes the first") {
    CHECK(selected_by(".a", R"({"a":1,"b":2,"a":3})") == "1 3 ");
    CHECK(selected_by("$[?@.a == 1].b", R"([{"a":1,"a":2,"b":3},{"a":2,"a":1,"b":4}])") == "3 ");
  }

  TEST_CASE("numbers are compared exactly") {
    CHECK(selected_by("$[?@ > 9007199254740992]", "[9007199254740992, 9007199254740993, NaN]") == "9007199254740993 ");
  }

  TEST_CASE("after a fault, nothing is selected that the lost text could have ruled out") {
    const barq::SearchOptions recovering{.read = {.recover = true}};
    const std::string cut = R"({"l":[{"a":1},{"a":2},{"a":3,"b)";
    CHECK(selected_by(".l[].a", cut, recovering) == "1 2 3 ");
    CHECK(selected_by(".l[?!@.b].a", cut, recovering) == "1 2 ");
    CHECK(selected_by(".l[-1].a", cut, recovering) == "");
    CHECK(selected_by(".l[?!$.z].a", cut, recovering) == "");
  }

  TEST_CASE("I-Regexp is narrower than RE2") {
    for (const char* text :
         {"\\d", "a*?", "(?i)a", "a{,2}", "[a", "[]", "a)", "*", "\\p{Greek}", "[z-a]", "[a-b-c]", "\\"}) {
      INFO(text);
      CHECK(barq::query::compile_i_regexp(text) == nullptr);
    }
    const std::pair<const char*, const char*> fitting[] = {
        {"a{02}", "aa"}, {"[-a-c\\]-]+", "-b]"}, {"[^\\p{Lu}]", "é"}, {"(a|)\\.", "."}};
    for (const auto& one : fitting) CHECK(re2::RE2::FullMatch(one.second, *barq::query::compile_i_regexp(one.first)));
    CHECK_FALSE(re2::RE2::FullMatch("\r", *barq::query::compile_i_regexp(".")));
  }
}

TEST_SUITE("threads") {
  TEST_CASE("several threads give the naive evaluator's results") { compare_paths(200, 3, false); }
}

TEST_SUITE("paths") {
  TEST_CASE("XPath gives the same results and places whole, streamed and from an index") {
    const std::vector<std::string> expressions = {
        "//node()",          "//@*", ".//b[1]/..", "count(.//text())",
        "string(.)",         "/",    "*[last()]",  "//*[namespace-uri() = 'urn:1']",
        "substring(., 2, 3)"};
    for (unsigned seed = 0; seed < harness::rounds(400); ++seed) {
      model::Random random(seed);
      const harness::Corpus corpus({model::random_document(random, true, 4), model::random_document(random, true, 3)},
                                   &random);
      const std::string pattern = random.pick({".", ".", "<a/>", "<b><a/></b>", "<_ a=$x/>", "_"});
      const barq::Query query = barq::Query::compile(pattern, {.partial = true, .xpath = random.pick(expressions)});
      INFO("seed ", seed, ": ", query.explain(), corpus.text());
      const harness::Outcome whole = harness::search(query, corpus.text());
      REQUIRE(whole.errors.empty());
      const harness::Cutting cutting{{1 + random.below(40), random.below(50)}, 1 + random.below(400)};
      REQUIRE(harness::search(query, corpus.text(), {}, cutting).listing() == whole.listing());
      REQUIRE(harness::search(query, corpus.text(), {.report = barq::Report::counts}, cutting).totals.matches ==
              whole.matches.size());
      std::set<std::uint64_t> records;
      for (const harness::Match& match : whole.matches) records.insert(match.record);
      REQUIRE(
          harness::search(query, corpus.text(), {.report = barq::Report::matching_records}, cutting).totals.matches ==
          records.size());
      if (seed % 10 != 0) continue;
      const harness::TemporaryFolder folder;
      const std::string file = folder.write("a.xml", corpus.text());
      barq::query::build_index(folder.path("a.barq"), {file}, {}, {cutting.sizes, 500});
      REQUIRE(harness::search_paths(query, {folder.path("a.barq")}).listing() ==
              harness::search_paths(query, {file}).listing());
      REQUIRE(harness::search_paths(query, {folder.path("a.barq")}, {.report = barq::Report::counts}).totals.matches ==
              whole.matches.size());
    }
  }
}
