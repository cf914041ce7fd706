// Logs, banners, JSON5 and packed strings must give what the plain JSON in them gives.
#include <doctest/doctest.h>

#include <set>

#include "engine/text/json_strings.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"

using barq::Format;
using barq::Query;
using harness::Corpus;
using harness::Cutting;
using harness::search;

namespace {

// Random JSON, a random pattern, and the reference's matches.
struct Case {
  explicit Case(unsigned seed) : random(seed) {}

  static Corpus json_corpus(model::Random& random) {
    for (;;) {
      Corpus corpus = Corpus::random(random, 3, 3);
      if (corpus.documents()[0].kind != model::Value::element) return corpus;
    }
  }

  // Each record on one line.
  std::vector<std::string> lines() const {
    std::vector<std::string> all;
    for (const auto& match : search(Query::compile("_", {.root_only = true}), corpus.text()).matches)
      all.push_back(match.node);
    return all;
  }

  // The same without the lines, which the ways of writing move.
  static std::string without_lines(harness::Outcome outcome) {
    for (harness::Match& match : outcome.matches) match.line = 0;
    return outcome.listing();
  }

  // What the text gives as plain JSON, once that is known to be what the reference gives.
  std::string expected() const {
    const auto outcome = search(query, corpus.text());
    REQUIRE(corpus.difference(outcome, model::find_matches(pattern, corpus.documents(), {}), false) == "");
    return without_lines(outcome);
  }

  std::string read(const std::string& text, const barq::ReadOptions& options) {
    const Cutting cutting{{1 + random.below(90), random.below(60)}, 1 + random.below(80)};
    const auto threads = static_cast<unsigned>(1 + random.below(3));
    return without_lines(
        search(query, text, {.read = options, .threads = threads, .validate = random.one_in(2)}, cutting));
  }

  model::Random random;
  Corpus corpus = json_corpus(random);
  model::Pattern pattern = model::random_pattern(random, corpus.documents(), 3);
  Query query = Query::compile(model::write_pattern(pattern));
};

bool starts_container(const std::string& line) { return line[0] == '{' || line[0] == '['; }

}  // namespace

TEST_SUITE("streaming") {
  TEST_CASE("a log gives the matches of its records") {
    for (unsigned seed = 0; seed < harness::rounds(1000); ++seed) {
      Case one(seed);
      const std::vector<std::string> lines = one.lines();
      if (!std::ranges::all_of(lines, starts_container)) continue;
      std::string text;
      for (const std::string& line : lines) {
        text += one.random.pick({"", "plain \"a\" [b] {c}\n", "\r\n", "{\"a\":1} ab\r"});
        text += one.random.pick({"", "10:00 ", "[1] [ab] ", "a[2]: {\"ab\":[1]} | "}) + line +
                one.random.pick({"\n", " \r\n"});
      }
      INFO("seed ", seed, ": ", text);
      REQUIRE(one.read(text, {Format::log}) == one.expected());
    }
  }

  TEST_CASE("what a query cannot see is checked all the same") {
    const std::string deep = std::string(9999, '[') + std::string(9999, ']');
    const barq::SearchOptions options{.read = {.format = barq::Format::json_lines}, .details = {.node = false}};
    for (const std::string& unseen :
         std::vector<std::string>{"1", "[1,]", "1,", "/**/2", "\"\t\"", "\"\\q\"", "\"\xFF\"", "[1 2]", "01", "{\"c\"}",
                                  "", deep, "[" + deep + "]"}) {
      std::string text;
      for (const char* start : {R"({"a":{"b":1},"x":)", R"({"a":{"b":2},"a":0,"x":)"})
        text.append(start).append(unseen).append("}\n");
      text.append(R"({"\u0061":{"b":3,"x":)").append(unseen).append("}}\n");
      const auto narrow = harness::search(barq::Query::compile(".a.b"), text, options);
      const auto wide = harness::search(barq::Query::compile("$['a', 'z'].b"), text, options);
      CHECK(narrow.listing() == wide.listing());
      CHECK(narrow.errors == wide.errors);
      CHECK(narrow.warnings == wide.warnings);
      CHECK(narrow.matches.size() + narrow.errors.size() == 3);
    }
  }

  TEST_CASE("a banner and JSON5's reader change no match") {
    for (unsigned seed = 0; seed < harness::rounds(1000); ++seed) {
      Case one(seed);
      INFO("seed ", seed, ": ", one.corpus.text());
      REQUIRE(one.read(one.corpus.text(), {Format::json5}) == one.expected());
      const std::string banner = one.random.pick({"HTTP/1.1 200\r\na: {\"a\":1}\r\n\r\n", ")]}'\n", "text\n```json\n"});
      REQUIRE(one.read(banner + one.corpus.text() + (banner.starts_with("text") ? "\n```\n[1]" : ""), {}) ==
              one.expected());
    }
  }

  TEST_CASE("a packed value gives the matches of the value") {
    for (unsigned seed = 0; seed < harness::rounds(1000); ++seed) {
      Case one(seed);
      std::string plain = "[";
      std::string packed = "[";
      for (const std::string& line : one.lines()) {
        plain += "{\"k\":" + line + "},";
        packed += "{\"k\":";
        if (starts_container(line)) barq::text::append_json_string(packed, line);
        packed += (starts_container(line) ? "" : line) + "},";
      }
      INFO("seed ", seed, ": ", packed);
      REQUIRE(one.read(packed + "]", {.unpack = {"k"}}) == one.read(plain + "]", {}));
    }
  }

  TEST_CASE("where the records start does not depend on how the text arrives") {
    const Query query = Query::compile("_", {.root_only = true});
    std::set<std::size_t> counts;
    for (unsigned seed = 0; seed < harness::rounds(5000); ++seed) {
      model::Random random(seed);
      std::string text;
      for (std::size_t left = 1 + random.below(6); left > 0; --left) {
        text += random.pick({"a b", "10:00 ", "[a] ", "[1]", "{\"a\":1}", "<a/>", "<1>", "```", "HTTP/2", ")]}'", "1",
                             "bplist0", "\"a\":", "/", "}"});
        text += random.pick({"", "\n", "\n", "\r\n", "\r", "\n\n"});
      }
      INFO(text);
      const auto whole = search(query, text);
      const auto fed = search(query, text, {}, {{}, 1 + random.below(3)});
      REQUIRE(fed.errors.empty() == whole.errors.empty());
      if (whole.errors.empty()) REQUIRE(fed.listing() == whole.listing());
      REQUIRE(fed.warnings == whole.warnings);
      counts.insert(whole.matches.size());
    }
    CHECK(counts.size() > 2);
  }
}
