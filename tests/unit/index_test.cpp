#include <doctest/doctest.h>

#include "engine/io/file.hpp"
#include "query/store/builder.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"

using barq::Query;
using harness::Corpus;
using harness::search_paths;

namespace {

// Returns the number of matches.
std::size_t compare_with_scan(const Query& query, const std::string& index, const std::string& sources,
                              const barq::engine::CutOptions& sizes, unsigned threads) {
  const barq::SearchOptions listing{.details = {.edits = true}, .threads = threads};
  const auto scanned = search_paths(query, {sources}, listing, sizes);
  REQUIRE(search_paths(query, {index}, listing).listing() == scanned.listing());
  REQUIRE(search_paths(query, {index}, {.report = barq::Report::counts, .threads = threads}).totals.matches ==
          scanned.matches.size());
  return scanned.matches.size();
}

void compare_index_with_scan(unsigned seed, unsigned threads) {
  model::Random random(seed);
  const harness::TemporaryFolder folder;
  std::vector<Corpus> corpora;
  for (int file = 0; file < 3; ++file) {
    const Corpus& corpus = corpora.emplace_back(Corpus::random(random, 4, 3));
    const bool is_xml = corpus.documents()[0].kind == model::Value::element;
    folder.write("in/" + std::to_string(file) + (is_xml ? ".xml" : ".json"),
                 corpus.text() + (random.one_in(10) ? "<]" : ""));
  }
  barq::query::IndexSizes sizes;
  if (!random.one_in(3)) sizes = {{10 + random.below(200), random.below(300), true}, 100 + random.below(3000)};
  const std::string index = folder.path("all.barq");
  barq::query::build_index(index, {folder.path("in")}, {.compact = random.one_in(2), .threads = threads}, sizes);
  for (int tries = 0; tries < 12; ++tries) {
    const auto make_pattern = [&] {
      return model::write_pattern(model::random_pattern(random, corpora[random.below(3)].documents(), 3));
    };
    const std::string pattern = make_pattern();
    auto options = harness::random_options(random, random.one_in(4));
    options.engine =
        random.pick({"auto", "auto", "auto", "suffix-array", "suffix-automaton", "position-heap", "pushdown"});
    auto query = harness::try_compile(pattern, options);
    options.engine = "auto";
    if (!query) query = Query::compile_each({pattern, make_pattern(), make_pattern(), make_pattern()}, options);
    INFO("seed ", seed, ": ", query->explain());
    compare_with_scan(*query, index, folder.path("in"), sizes.pieces, threads);
    if (options.top > 0) continue;
    const barq::SearchOptions selecting{.report = random.one_in(2) ? barq::Report::matching_records
                                                                   : barq::Report::remaining_records};
    REQUIRE(search_paths(*query, {index}, selecting).records ==
            search_paths(*query, {folder.path("in")}, selecting, sizes.pieces).records);
  }
}

}  // namespace

TEST_SUITE("index") {
  TEST_CASE("an index answers as a scan does") {
    for (unsigned seed = 0; seed < harness::rounds(300); ++seed) compare_index_with_scan(seed, 1);
  }

  TEST_CASE("all small patterns on all small trees, against the reference") {
    const harness::TemporaryFolder folder;
    for (const bool is_xml : {true, false}) {
      const Corpus corpus(model::all_documents(is_xml, 4), nullptr);
      for (const bool compact : {true, false}) {
        barq::query::build_index(folder.path("all.barq"), {folder.write("all", corpus.text())}, {.compact = compact},
                                 {{200, 1000}, 4000});
        for (const auto& pattern : model::all_patterns(is_xml, 3)) {
          const Query query = Query::compile(model::write_pattern(pattern));
          const auto expected = model::find_matches(pattern, corpus.documents(), {});
          INFO(query.explain());
          REQUIRE(corpus.difference(search_paths(query, {folder.path("all.barq")}), expected, false) == "");
          REQUIRE(search_paths(query, {folder.path("all.barq")}, {.report = barq::Report::counts}).totals.matches ==
                  expected.size());
        }
      }
    }
  }

  TEST_CASE("many labels with long common starts are all found") {
    const harness::TemporaryFolder folder;
    const auto label = [](int number) {
      return "\"https://example.org/a/long/common/start/" + std::to_string(number) + "\"";
    };
    std::string text;
    for (int number = 0; number < 6000; number += 2) text += "[" + label(number) + "," + std::to_string(number) + "]\n";
    barq::query::build_index(folder.path("all.barq"), {folder.write("all.jsonl", text)}, {});
    const auto count = [&](const std::string& pattern) {
      return search_paths(Query::compile(pattern), {folder.path("all.barq")}, {.report = barq::Report::counts})
          .totals.matches;
    };
    for (int number = 0; number < 6000; number += 37) CHECK(count(label(number)) == (number % 2 == 0 ? 1 : 0));
    CHECK(count("[/99/, >5000]") == 5);
  }

  TEST_CASE("updates take in every change and keep the other segments") {
    const Query query = Query::compile("_");
    std::uint64_t reused = 0;
    for (unsigned seed = 0; seed < harness::rounds(20); ++seed) {
      model::Random random(seed);
      const harness::TemporaryFolder folder;
      const barq::query::IndexSizes sizes{{50, 100}, 600};
      const auto change = [&](std::size_t file) {
        const std::string path =
            folder.write("in/" + std::to_string(file) + ".json", "[" + std::string(random.below(900), ' ') + "[1],2]");
        std::filesystem::last_write_time(
            path, std::filesystem::last_write_time(path) + std::chrono::seconds(random.below(100'000)));
      };
      for (std::size_t file = 0; file < 10; ++file) change(file);
      const std::string index = folder.path("all.barq");
      barq::query::build_index(index, {folder.path("in")}, {.compact = random.one_in(2)}, sizes);
      for (int round = 0; round < 4; ++round) {
        std::filesystem::remove(folder.path("in/" + std::to_string(random.below(14)) + ".json"));
        change(random.below(14));
        CHECK(search_paths(query, {index}).warnings.size() == 1);
        barq::query::update_index(index, {}, sizes);
        CHECK(search_paths(query, {index}).warnings.empty());
        CHECK(compare_with_scan(query, index, folder.path("in"), sizes.pieces, 1) > 0);
        reused += barq::Index::open(index).info().reused_segments;
      }
    }
    CHECK(reused > 0);
  }

  TEST_CASE("a cut or flipped index gives an error or the right answer") {
    const harness::TemporaryFolder folder;
    const Query query = Query::compile("{a: [..., $x, ..., $x, ...], ...}");
    const std::string source = folder.write("in.jsonl", "{\"a\":[1,[2],[2]]}\n{\"a\":[3,4]}\n");
    for (const bool compact : {true, false}) {
      barq::query::build_index(folder.path("good.barq"), {source}, {.compact = compact});
      const std::string good = barq::engine::read_whole_file(folder.path("good.barq"));
      const std::string expected = search_paths(query, {source}).listing();
      for (std::size_t at = 0; at < good.size(); at += at < 600 || at + 300 > good.size() ? 1 : 97) {
        std::string flipped = good;
        flipped[at] = static_cast<char>(flipped[at] ^ (1 << (at % 8)));
        for (const std::string& bytes : {flipped, good.substr(0, at)}) {
          INFO("at ", at);
          const std::string path = folder.write("bad.barq", bytes);
          const auto outcome = search_paths(query, {path});
          REQUIRE((outcome.listing() == expected || (outcome.matches.empty() && !outcome.errors.empty())));
          REQUIRE_THROWS_AS(barq::Index::open(path).verify(), barq::IndexError);
        }
      }
    }
  }
}

TEST_SUITE("threads") {
  TEST_CASE("an index stays mapped until its last piece is scanned") {
    const harness::TemporaryFolder folder;
    std::string text;
    while (text.size() < 70'000) text += "{\"id\":1}\n";
    for (int file = 0; file < 6; ++file) folder.write("in/" + std::to_string(file) + ".jsonl", text);
    barq::query::build_index(folder.path("a.barq"), {folder.path("in")}, {});
    for (int run = 0; run < 20; ++run) {
      const barq::SearchOptions counting{.report = barq::Report::counts, .threads = 4};
      REQUIRE(search_paths(Query::compile("{id: _}"), {folder.path("a.barq")}, counting).totals.matches ==
              6 * text.size() / 9);
    }
  }

  TEST_CASE("an index is built and searched on several threads") {
    for (unsigned seed = 0; seed < harness::rounds(40); ++seed) compare_index_with_scan(seed, 3);
  }
}
