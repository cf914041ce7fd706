// The bytes that each node comes from.
#include <doctest/doctest.h>

#include "support/corpus.hpp"

using namespace barq::engine;
using Texts = std::vector<std::string>;

namespace {

std::string bytes_of(const std::string& text, ByteRange range) {
  return text.substr(range.begin, range.end - range.begin);
}

Texts bytes_of_nodes(const std::string& text) {
  const Tree tree = harness::first_tree(text);
  Texts bytes;
  for (Node node = 1; node < tree.length(); ++node) {
    if (tree.kind(node) != Kind::bar) bytes.push_back(bytes_of(text, tree.range(node)));
  }
  return bytes;
}

Texts labels(const Tree& tree, Node node) {
  Texts all;
  for (Node at = node; at < tree.after(node); ++at) all.emplace_back(tree.kind(at) == Kind::bar ? "|" : tree.text(at));
  return all;
}

}  // namespace

TEST_SUITE("parts") {
  TEST_CASE("a node's range has its own bytes, and no space or comment around them") {
    CHECK(bytes_of_nodes(R"({ "a" : [ 1e0 /* c */, "\n", ] , "b":{} })") ==
          Texts{R"("a" : [ 1e0 /* c */, "\n", ])", R"([ 1e0 /* c */, "\n", ])", "1e0", R"("\n")", R"("b":{})", "{}"});
    CHECK(bytes_of_nodes("<a p:x = '1' > t <!-- c --> &amp; &#32; <b/> <![CDATA[ u ]]> <c></c ></a>") ==
          Texts{"p:x = '1'", "'1'", "t <!-- c --> &amp;", "<b/>", "u", "<c></c >"});
  }

  TEST_CASE("what a DTD brings in has no bytes, unless it is all of a reference") {
    const std::string dtd = "<!DOCTYPE a [<!ENTITY t 'x'><!ENTITY m 'y<b/>z'><!ATTLIST c d CDATA '1'>]>";
    CHECK(bytes_of_nodes(dtd + "<a> &t; <c/>&m;</a>") == Texts{"&t;", "<c/>", "", "", "", "", ""});
  }

  TEST_CASE("the bytes of a value, read by themselves, are that value") {
    std::size_t values = 0;
    for (unsigned seed = 0; seed < harness::rounds(500); ++seed) {
      model::Random random(seed);
      const std::string text = harness::Corpus::random(random, 1, 3).text();
      const Tree tree = harness::first_tree(text);
      for (Node node = 0; node < tree.length(); ++node) {
        const bool stands_alone = text.starts_with('<') ? tree.kind(node) == Kind::element : is_value(tree.kind(node));
        if (!stands_alone) continue;
        const std::string bytes = bytes_of(text, tree.range(node));
        INFO(bytes, " in ", text);
        const Tree alone = harness::first_tree(bytes);
        REQUIRE(labels(alone, 0) == labels(tree, node));
        REQUIRE(bytes_of(bytes, alone.range(0)) == bytes);
        ++values;
      }
    }
    CHECK(values > 0);
  }
}
