// Cutting, feeding, threads and the literal test must not change any result.
#include <doctest/doctest.h>

#include <set>

#include "engine/text/ascii.hpp"
#include "support/corpus.hpp"
#include "support/generate.hpp"

using barq::Query;
using barq::Report;
using harness::Corpus;
using harness::Cutting;
using harness::search;

namespace {

Cutting random_cutting(model::Random& random) {
  return {{1 + random.below(random.one_in(2) ? 20 : 200), random.below(random.one_in(2) ? 10 : 100)},
          random.one_in(2) ? 1 + random.below(30) : ~std::size_t{0}};
}

void compare_cuttings(unsigned seed, unsigned threads) {
  model::Random random(seed);
  const bool is_wide = random.one_in(3);
  const Corpus corpus = Corpus::random(random, 3, is_wide ? 2 : 3, is_wide ? 9 : 4);
  const auto pattern = model::random_pattern(random, corpus.documents(), 3);
  const auto options = harness::random_options(random, random.one_in(3));
  const std::string text = model::write_pattern(pattern);
  const Query query = Query::compile(text, options);
  const auto expected = model::find_matches(pattern, corpus.documents(), options);
  for (int tries = 0; tries < 3; ++tries) {
    Cutting cutting = random_cutting(random);
    if (random.one_in(3)) cutting.note_allowance = random.below(200);
    INFO("seed ", seed, ": ", text, " with k=", options.max_distance.value_or(0), " top=", options.top,
         " p=", options.partial, " pieces of ", cutting.sizes.piece, "/", cutting.sizes.whole_value, " fed by ",
         cutting.chunk, " in ", corpus.text());
    const bool validate = random.one_in(2);
    const barq::SearchOptions listing{.details = {.node = random.one_in(2)}, .threads = threads, .validate = validate};
    REQUIRE(corpus.difference(search(query, corpus.text(), listing, cutting), expected, query.is_approximate()) == "");
    const barq::SearchOptions counting{.report = Report::counts, .threads = threads, .validate = validate};
    REQUIRE(search(query, corpus.text(), counting, cutting).totals.matches == expected.size());
    if (options.top > 0) continue;

    std::set<std::size_t> records;
    for (const auto& match : expected) records.insert(match.record);
    REQUIRE(search(query, corpus.text(), {.report = Report::matching_records, .threads = threads}, cutting)
                .totals.matches == records.size());
    REQUIRE(search(query, corpus.text(), {.report = Report::remaining_records, .threads = threads}, cutting)
                .totals.matches == 3 - records.size());
    auto first_two = expected;
    first_two.resize(std::min<std::size_t>(expected.size(), 2));
    const auto limited = search(query, corpus.text(), {.max_per_file = 2, .threads = threads}, cutting);
    REQUIRE(corpus.difference(limited, first_two, query.is_approximate()) == "");
  }
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string out;
  while (times-- > 0) out += text;
  return out;
}

}  // namespace

TEST_SUITE("streaming") {
  TEST_CASE("tiny pieces give the reference's results") {
    for (unsigned seed = 0; seed < harness::rounds(2500); ++seed) compare_cuttings(seed, 1);
  }

  TEST_CASE("long lists are matched from a few of their items") {
    const char* const patterns[] = {
        "[..., 1, 2, ...]", "[..., 1, 2]",       "[1, ..., 3, _, 1, ...]", "[..., $x, $x, 3, ...]",
        "[..., [2], 1]",    "![..., 3, 3, ...]", "[_, ..., **2, 3]",       "[..., 1, ..., 1, 1, 1, 1, ...]"};
    std::size_t matches = 0;
    for (unsigned seed = 0; seed < harness::rounds(600); ++seed) {
      model::Random random(seed);
      std::string text = "[";
      for (std::size_t left = random.below(30); left > 0; --left)
        text += repeated(random.pick({"1,", "2,", "3,", "[2],", "[],"}), 1 + random.below(9) / 5 * 6);
      text += "]";
      const char* pattern = patterns[random.below(std::size(patterns))];
      const Query query =
          Query::compile(pattern, {.max_distance = random.below(3), .partial = random.one_in(5), .root_only = true});
      INFO(pattern, " in ", text);
      const barq::SearchOptions options{.details = {.node = false, .bindings = !query.is_approximate()}};
      const auto whole = search(query, text, options);
      REQUIRE(search(query, text, options, {{16, 0}}).listing() == whole.listing());
      matches += whole.matches.size();
    }
    CHECK(matches > 0);
  }

  TEST_CASE("bad lines cost only themselves, wherever the cuts fall") {
    const std::vector<std::string> good = {"{\"a\":1}\n", "[{\"a\":2}]\r\n", "{\"b\":\"/* }\"}\n"};
    const std::vector<std::string> bad = {"{\"a\":\n",          "{\"a\":\"cut\n",     "\"a\":1}\n", "{\"a\":]}\n",
                                          "junk {\"a\":9} x\n", "{\"a\":\"\xFF\"}\n", "[[\n"};
    const Query query = Query::compile("{a: _}");
    for (unsigned seed = 0; seed < harness::rounds(400); ++seed) {
      model::Random random(seed);
      std::string text = good[2];
      std::string selected;
      std::string rejected;
      std::size_t errors = 0;
      for (int line = 0; line < 12; ++line) {
        const bool is_bad = random.one_in(3);
        const std::string chosen = random.pick(is_bad ? bad : good);
        text += chosen;
        errors += is_bad ? 1 : 0;
        if (chosen != good[2]) (is_bad ? rejected : selected) += chosen;
      }
      const Cutting cutting{{20 + random.below(50), 20 + random.below(10)}, 1 + random.below(40)};
      INFO(text, " in pieces of ", cutting.sizes.piece, " fed by ", cutting.chunk);
      const auto outcome = search(query, text, {.report = Report::matching_records, .report_rejects = true}, cutting);
      REQUIRE(outcome.records == selected);
      REQUIRE(outcome.rejects == rejected);
      REQUIRE(outcome.errors.size() == errors);
      REQUIRE(search(query, text, {}, cutting).listing() == search(query, text).listing());
    }
  }

  TEST_CASE("a stray comment opener hides no record, and a real comment does") {
    const std::vector<std::string> good = {"{\"a\":\"*/*\"}\n", "{\"a\":1} /* note */\n", " {\"a\":[\"x*/,\"]}\n"};
    const Query query = Query::compile("{a: _}");
    for (unsigned seed = 0; seed < harness::rounds(600); ++seed) {
      model::Random random(seed);
      std::string text;
      std::size_t records = 0;
      std::size_t errors = 0;
      for (int part = 0; part < 8; ++part) {
        if (random.one_in(4)) text += random.pick({"/*\n{\"a\":0}\n*/\n", "/* a \"note\n on two lines */\n"});
        const std::size_t strays = random.below(4) / 2 * (1 + random.below(2));
        for (std::size_t left = strays; left > 0; --left)
          text += random.pick({"/* oops\n", "{\"b\":[1,2,3,4,5,6,7, /*\n"});
        const std::size_t plain = random.below(3);
        text += repeated("{\"a\":2}\n", plain) + random.pick(good);
        records += plain + 1;
        errors += strays;
      }
      const Cutting cutting = random.one_in(4) ? Cutting() : random_cutting(random);
      INFO(text, " in pieces of ", cutting.sizes.piece, "/", cutting.sizes.whole_value, " fed by ", cutting.chunk);
      const auto outcome = search(query, text, {.read = {barq::Format::json_lines}}, cutting);
      REQUIRE(outcome.matches.size() == records);
      REQUIRE(outcome.errors.size() == errors);
    }
  }

  TEST_CASE("records keep their bytes in encodings that have two spellings, wherever the cuts fall") {
    const std::pair<const char*, std::vector<std::string>> encodings[] = {
        {"CP932", {"\xED\x40", "\xFA\x5C", "\x87\x90"}},
        {"CP1258", {"a\xEC", "\xE1", "e\xF2"}},
        {"ISO-2022-JP", {"\x1B$B0!\x1B(B", "\x1B$@0!\x1B(B", "\x1B(Bx"}}};
    const Query query = Query::compile("1");
    for (unsigned seed = 0; seed < harness::rounds(600); ++seed) {
      model::Random random(seed);
      const auto& [encoding, spellings] = encodings[seed % std::size(encodings)];
      std::string text = "[0]\n";
      std::string selected;
      std::string rejected;
      for (int line = 0; line < 8; ++line) {
        const std::string start = "[\"" + repeated(random.pick(spellings), random.below(30)) + "\",";
        const bool is_bad = text.ends_with('\n') && random.one_in(4);
        const bool is_hit = random.one_in(2);
        const std::string record = start + (is_bad ? "?]\n" : (is_hit ? "1]" : "2]") + random.pick({"\n", "\r\n", ""}));
        text += record;
        if (is_bad || is_hit) (is_bad ? rejected : selected) += record;
      }
      const Cutting cutting{{1 + random.below(80), random.below(60)}, 1 + random.below(90)};
      const std::string name = encoding;
      INFO(name, " with seed ", seed);
      const barq::SearchOptions options{
          .read = {barq::Format::json_lines, encoding}, .report = Report::matching_records, .report_rejects = true};
      const auto outcome = search(query, text, options, cutting);
      REQUIRE(outcome.records == selected);
      REQUIRE(outcome.rejects == rejected);
    }
  }

  TEST_CASE("a damaged document is an error however it is cut") {
    std::size_t damaged = 0;
    const Query query = Query::compile("_");
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      model::Random random(seed);
      std::string text = Corpus::random(random, 1, 3).text();
      const std::size_t at = 1 + random.below(text.size() - 1);
      text.replace(at, random.one_in(8) ? text.size() : random.below(3),
                   random.pick({"", "<", ">", "\"", ",", "]", "{", "/", "&", "\xC3", "</a>"}));
      const Cutting cutting = random_cutting(random);
      INFO(text, " in pieces of ", cutting.sizes.piece, "/", cutting.sizes.whole_value, " fed by ", cutting.chunk);
      const barq::SearchOptions options{.read = {.strict = random.one_in(4)}};
      const auto whole = search(query, text, options);
      const auto cut = search(query, text, options, cutting);
      REQUIRE(cut.errors.empty() == whole.errors.empty());
      if (whole.errors.empty()) REQUIRE(cut.listing() == whole.listing());
      damaged += whole.errors.empty() ? 0U : 1U;
    }
    CHECK(damaged > 0);
  }

  TEST_CASE("--recover gives the matches of the whole text that end before the cut, however it is read") {
    const Query query = Query::compile("_");
    std::size_t recovered = 0;
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      model::Random random(seed);
      const std::string text(barq::text::trimmed(Corpus::random(random, 1, 3).text()));
      const barq::engine::Tree tree = harness::first_tree(text);
      if (!is_container(tree.kind(0))) continue;
      const barq::engine::ByteRange root = tree.range(0);
      const std::size_t cut = root.begin + 1 + random.below(root.end - root.begin - 1);
      const Cutting cutting = random.one_in(3) ? Cutting() : random_cutting(random);
      INFO(text, " cut at ", cut, " in pieces of ", cutting.sizes.piece, "/", cutting.sizes.whole_value);
      const barq::Format format = text[root.begin] == '<' ? barq::Format::xml : barq::Format::json5;
      const barq::SearchOptions options{.read = {.format = format, .recover = true}};
      const auto whole = search(query, text, options);
      const auto outcome = search(query, text.substr(0, cut), options, cutting);
      REQUIRE(outcome.errors.size() == 1);
      // `_` matches each node but the keys, in order.
      auto expected = whole.matches.begin();
      auto found = outcome.matches.begin();
      for (barq::engine::Node node = 0; node < tree.length(); ++node) {
        using enum barq::engine::Kind;
        if (tree.kind(node) == bar || tree.kind(node) == key) continue;
        const bool is_found = found != outcome.matches.end() && found->path == expected->path;
        const std::size_t end = tree.range(node).end;
        INFO(expected->path);
        // A value of XML counts once the tag that it is in, or that follows it, has been read. A cut
        // comment is a fault where it starts.
        const bool is_xml_value = format == barq::Format::xml && tree.kind(node) == string;
        if (end > cut || (end == cut && tree.kind(node) == number)) {
          REQUIRE(!is_found);
        } else if (!is_xml_value && !(tree.kind(node) == number && text[end] == '/')) {
          REQUIRE(is_found);
        }
        if (is_found) REQUIRE((found++)->node == expected->node);
        ++expected;
      }
      REQUIRE(found == outcome.matches.end());
      REQUIRE(outcome.matches.size() == search(query, text.substr(0, cut), options).matches.size());
      recovered += outcome.matches.size();
    }
    CHECK(recovered > 0);
  }

  TEST_CASE("a long line that is cut off or too deep costs only itself") {
    const std::string items = repeated("{\"a\":1},", 200'000);
    for (const std::string& line : {"{\"x\":[" + items, repeated("[" + items + "?,", 2), repeated("[", 2'000'000)}) {
      const std::string text = "{\"b\":1}\n" + line + "\n{\"b\":3}\n";
      const auto outcome = search(Query::compile("{b: _}"), text, {.report_rejects = true});
      REQUIRE(outcome.matches.size() == 2);
      CHECK(outcome.matches[1].record == 3);
      CHECK(outcome.matches[1].line == 3);
      REQUIRE(outcome.errors.size() == 1);
      CHECK(outcome.errors[0].starts_with("-:2:"));
      CHECK((outcome.rejects == line + "\n"));
    }
  }

  TEST_CASE("matches wait, on disk if need be, for a value around them") {
    const std::string text =
        "{\"items\":[" + repeated("{\"k\":\"" + std::string(100, 'x') + "\"},", 60'000) + "0],\"k\":1}";
    const auto outcome = search(Query::compile("{k: _, ...}"), text);
    REQUIRE(outcome.matches.size() == 60'001);
    CHECK((outcome.matches[0].node == text));
    CHECK(outcome.matches[60'000].path == "/items/59999");
  }
}

TEST_SUITE("threads") {
  TEST_CASE("several threads give the reference's results") {
    for (unsigned seed = 0; seed < harness::rounds(300); ++seed) compare_cuttings(seed, 2 + seed % 4);
  }
}
