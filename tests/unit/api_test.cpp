// What the public headers promise.
#include <doctest/doctest.h>

#include <thread>

#include "engine/io/file.hpp"
#include "support/harness.hpp"

using barq::Query;

TEST_SUITE("parts") {
  TEST_CASE("errors are typed and have places") {
    try {
      Query::compile_rules("good = 1\nbad = {a:\n  [1 2]}\n", {}, "my.rules");
      FAIL("it compiled");
    } catch (const barq::PatternError& error) {
      CHECK(error.rule() == "bad");
      CHECK(std::string(error.what()).starts_with("my.rules:3:6: rule bad: expected ',' or ']'"));
    }
    CHECK_THROWS_AS(Query::compile("_", {.costs = {.insert = 0}}), barq::OptionError);
    CHECK_THROWS_AS(barq::Index::open("/no/such/index"), barq::IndexError);
    barq::Handler throwing;
    CHECK_THROWS_WITH_AS(barq::search(Query::compile("_"), "[1,\n?]", throwing), "-:2:1: expected a value",
                         barq::InputError);
  }

  TEST_CASE("a stream reports each record when it is complete, and can be stopped") {
    struct : barq::Handler {
      bool on_match(const barq::Match& /*match*/) override { return ++seen < 3; }
      int seen = 0;
    } handler;
    barq::Stream stream(Query::compile("{a: _}"), handler);
    CHECK(stream.feed("{\"a\":1}\n{\"a\""));
    CHECK(handler.seen == 1);
    CHECK(stream.feed(":2}"));
    CHECK(handler.seen == 2);
    CHECK_FALSE(stream.feed("\n{\"a\":3}\n{\"a\":4}\n"));
    CHECK(stream.finish().matches == 3);
  }

  TEST_CASE("a file that shrinks while it is read is an error") {
    const harness::TemporaryFolder folder;
    std::string text;
    while (text.size() < 3'000'000) text += "{\"a\":1}\n";
    const std::string path = folder.write("a.jsonl", text);
    harness::Outcome outcome;
    barq::Search search(Query::compile("2"), {path}, outcome, {.threads = 1});
    search.step();
    std::filesystem::resize_file(path, 1'000'000);
    search.run();
    REQUIRE(outcome.errors.size() == 1);
    CHECK(outcome.errors[0].ends_with("the file shrank while it was read"));
  }

  TEST_CASE("an index that fails to build leaves the old one, and nothing else") {
    const harness::TemporaryFolder folder;
    const std::string source = folder.write("in/a.json", "[1]");
    const std::string path = folder.path("out/a.barq");
    std::filesystem::create_directory(folder.path("out"));
    barq::Handler handler;
    barq::Index::build(path, {source}, handler);
    const std::string before = barq::engine::read_whole_file(path);
    const auto second_writer = [&](std::uint64_t /*bytes*/) {
      barq::Index::build(path, {source}, handler, {.compact = true});
    };
    CHECK_THROWS_AS(barq::Index::build(path, {source}, handler, {.on_progress = second_writer}), barq::IndexError);
    CHECK((barq::engine::read_whole_file(path) == before));
    CHECK(std::distance(std::filesystem::directory_iterator(folder.path("out")), {}) == 1);
  }
}

TEST_SUITE("threads") {
  TEST_CASE("threads share one query and one index") {
    const harness::TemporaryFolder folder;
    std::string text;
    for (int record = 0; record < 30'000; ++record)
      text += "{\"n\":" + std::to_string(record % 10) + ",\"s\":\"some text\"}\n";
    barq::Handler handler;
    const auto index = barq::Index::build(folder.path("a.barq"), {folder.write("a.jsonl", text)}, handler);
    const auto query =
        Query::compile_rules("a = {n: 1, ...}\nb = {n: >7, s: /text/}\nc [-k 1] = {n: 3, s: \"\"}\nd = []\n");
    const auto exact = Query::compile("{n: >7, s: /text/}");
    std::vector<std::uint64_t> counts(4);
    {
      std::vector<std::jthread> threads;
      threads.reserve(counts.size());
      for (std::uint64_t& count : counts) {
        threads.emplace_back([&] {
          barq::Handler own;
          const barq::SearchOptions counting{.report = barq::Report::counts, .threads = 2};
          count = barq::search(query, text, own, counting).matches +
                  barq::Search(exact, index, own, counting).run().matches;
        });
      }
    }
    CHECK(counts == std::vector<std::uint64_t>(4, 18'000));
  }

  TEST_CASE("an exception from the handler stops the workers and passes through") {
    const harness::TemporaryFolder folder;
    for (int file = 0; file < 200; ++file)
      folder.write("in/" + std::to_string(file) + ".json", file == 15 ? "[" : "[1]");
    barq::Handler throwing;
    barq::Search search(Query::compile("1"), {folder.path("in")}, throwing, {.threads = 4});
    CHECK_THROWS_AS(search.run(), barq::InputError);
    CHECK_FALSE(search.step());
  }
}

TEST_SUITE("parts") {
  TEST_CASE("progress counts the bytes of all files, also of those that are passed over") {
    struct Watcher : barq::Handler {
      void on_progress(barq::Progress& progress) override { shares.push_back(progress.share().value_or(-1)); }
      std::vector<double> shares;
    };
    std::string text;
    for (int record = 0; record < 200'000; ++record) text += std::to_string(record * 7919) + "\n";
    const harness::TemporaryFolder folder;
    folder.write("in/a.jsonl", text);
    folder.write("in/b.log", std::string(500'000, 'x'));
    folder.write("in/c.jsonl", text);
    Watcher of_search;
    Watcher of_build;
    Watcher of_index;
    const barq::SearchOptions counting{.report = barq::Report::counts, .threads = 1};
    barq::Search(barq::Query::compile("7"), {folder.path("in")}, of_search, counting).run();
    barq::Index::build(folder.path("a.barq"), {folder.path("in")}, of_build);
    for (const Watcher& watcher : {of_search, of_build}) {
      CHECK(std::ranges::is_sorted(watcher.shares));
      CHECK(watcher.shares.front() >= 0);
      CHECK(watcher.shares.back() == 1);
      CHECK(std::ranges::adjacent_find(watcher.shares, [](double one, double next) { return next - one > 0.25; }) ==
            watcher.shares.end());
    }
    barq::Search(barq::Query::compile("7"), {folder.path("a.barq")}, of_index, counting).run();
    CHECK(of_index.shares.back() == -1);
  }
}
