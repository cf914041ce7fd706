#include <doctest/doctest.h>

#include "engine/text/json_strings.hpp"
#include "support/corpus.hpp"

using barq::Query;

namespace {

std::string written(const std::string& text, const barq::Details& details) {
  return harness::search(Query::compile("."), text, {.details = details}).matches.at(0).node;
}

}  // namespace

TEST_SUITE("streaming") {
  TEST_CASE("the parts of a large value add up to its whole text, in every layout") {
    const Query every_value = Query::compile("_");
    for (unsigned seed = 0; seed < harness::rounds(600); ++seed) {
      model::Random random(seed);
      const harness::Corpus corpus = harness::Corpus::random(random, 2, 4);
      INFO("seed ", seed, ": ", corpus.text());
      barq::SearchOptions options{.read = {.keep_space = random.one_in(5)},
                                  .details = {.pretty = random.one_in(2), .text_only = random.one_in(3)},
                                  .threads = 1};
      const std::string whole = harness::search(every_value, corpus.text(), options).listing();
      options.details.in_parts = true;
      const harness::Cutting cutting{{1 + random.below(30), random.below(40)}, 1 + random.below(200)};
      REQUIRE(harness::search(every_value, corpus.text(), options, cutting).listing() == whole);
    }
  }
}

TEST_SUITE("parts") {
  TEST_CASE("a pretty value reads back as the same value") {
    for (unsigned seed = 0; seed < harness::rounds(300); ++seed) {
      model::Random random(seed);
      const harness::Corpus corpus = harness::Corpus::random(random, 1, 4);
      const std::string pretty = written(corpus.text(), {.pretty = true});
      INFO(pretty);
      const std::string text = pretty[0] == '<' ? barq::text::decoded_json_string(pretty.substr(1)) : pretty;
      REQUIRE(written(text, {}) == written(corpus.text(), {}));
    }
  }

  TEST_CASE("markup is indented only where that changes no text") {
    CHECK(written("<a><p>x<b><c/></b></p></a>", {.pretty = true}) == R"(<"<a>\n  <p>x<b><c/></b></p>\n</a>")");
    CHECK(written("<a xml:space='preserve'><b/></a>", {.pretty = true}) == R"(<"<a xml:space=\"preserve\"><b/></a>")");
  }

  TEST_CASE("an element's text has a space wherever the document has white space") {
    CHECK(written("<p> <b>Note: </b>un<i>done</i>\n<br/>now <u/></p>", {.text_only = true}) ==
          R"(<"Note: undone now")");
    CHECK(written("<p a='1'/>", {.text_only = true}) == R"(<"")");
  }
}
