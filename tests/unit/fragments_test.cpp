// The literals that are taken from regular expressions, against RE2 on each string.
#include <doctest/doctest.h>
#include <re2/re2.h>

#include "engine/text/utf8.hpp"
#include "support/harness.hpp"
#include "support/model.hpp"

namespace {

std::string random_regex(model::Random& random, int depth) {
  std::string regex;
  for (std::size_t left = 1 + random.below(3); left > 0; --left) {
    if (depth > 0 && random.one_in(3)) {
      regex.append(random.pick({"(", "(?i:"})).append(random_regex(random, depth - 1));
      regex.append("|").append(random.one_in(6) ? "" : random_regex(random, depth - 1)).append(")");
    } else {
      regex += random.pick({"ab", "ba", "aB", "abb", "a", "b", "s", "k", "-", "é", ".", "[ab]", "[^a]", "\\x41"});
    }
    if (random.one_in(5)) regex += random.pick({"?", "*", "+", "{2}"});
  }
  return regex;
}

// Appends one character to the text, and one of its spellings to the source.
void add_random_character(model::Random& random, bool is_xml, std::string& text, std::string& source) {
  const char32_t code = std::u32string_view(U"aaaabbbbABsk-éÉ\u017F\u212A")[random.below(17)];
  std::string plain;
  barq::text::append_utf8(plain, code);
  text += plain;
  char escaped[16];
  std::snprintf(escaped, sizeof escaped, is_xml ? "&#x%X;" : "\\u%04X", static_cast<unsigned>(code));
  source += random.one_in(12) ? escaped : is_xml && random.one_in(20) ? "<![CDATA[" + plain + "]]>" : plain;
  if (is_xml && random.one_in(20)) source += random.pick({"<!---->", "<?p?>"});
}

std::string literals_of(const std::string& pattern) {
  const std::string plan = barq::Query::compile(pattern).explain();
  const std::size_t start = plan.find_first_not_of(' ', plan.find("literals:") + 9);
  return plan.substr(start, plan.find('\n', start) - start);
}

}  // namespace

TEST_SUITE("shortcuts") {
  TEST_CASE("a regex requires the fragments that all its matches have") {
    CHECK(literals_of("/Deprecated/") == "/deprecated/i");
    CHECK(literals_of("/(?i)warn(ing)?|obsolete/") == "/warn/i or /olete/i");
    CHECK(literals_of("/^ab.*longer/") == "/longer/i");
    CHECK(literals_of("/one/ | /three/") == "/one/i or /three/i");
    for (const char* pattern : {"/abc|./", "/(abc)?/", "!/abc/", "/abc/ | 1", "[/abc/?]"})
      CHECK(literals_of(pattern) == "none");
  }

  TEST_CASE("the fragments of a regex lose no match") {
    std::size_t filtered_matches = 0;
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      model::Random random(seed);
      std::string regex = random.pick({"", "(?i)"});
      regex += random_regex(random, 2);
      const re2::RE2 naive(regex);
      const bool is_xml = random.one_in(2);
      std::string source;
      std::size_t expected = 0;
      for (int record = 0; record < 40; ++record) {
        std::string text;
        source += is_xml ? "<x>" : "[\"";
        for (std::size_t left = 1 + random.below(9); left > 0; --left)
          add_random_character(random, is_xml, text, source);
        source += is_xml ? "</x>\n" : "\"]\n";
        if (re2::RE2::PartialMatch(text, naive)) ++expected;
      }
      const std::string pattern = "/" + regex + "/";
      INFO(pattern, " in ", source);
      REQUIRE(harness::search(barq::Query::compile(pattern), source).totals.matches == expected);
      if (literals_of(pattern) != "none") filtered_matches += expected;
    }
    CHECK(filtered_matches > harness::rounds(1000));
  }
}
