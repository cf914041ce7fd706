// The tree that all filters read.
#include "engine/match/requirement.hpp"

#include <doctest/doctest.h>

#include "query/plan/plan.hpp"
#include "query/syntax/pattern_parser.hpp"

using namespace barq::engine;
using barq::query::parse_rule;

namespace {

std::string outline(const Requirement& required) {
  constexpr const char* kNames[] = {"_", "", "test", "parent", "all", "any", "below"};
  std::string text = kNames[static_cast<int>(required.type)] + std::string(required.text);
  for (const Requirement& part : required.parts) text += (&part == required.parts.data() ? "(" : " ") + outline(part);
  return required.parts.empty() ? text : text + ")";
}

}  // namespace

TEST_SUITE("parts") {
  TEST_CASE("only positive demands are required") {
    const auto rule = parse_rule(R"({id: "a" | "b", !x: "c", tags: **/new/, $k: !"d" & string, ...})", {});
    CHECK(outline(requirement_of(rule.pattern)) ==
          "parent(_ parent(id any(a b)) parent(tags below(test)) parent(_ all(_ _)))");
  }

  TEST_CASE("children have known places up to the first gap, and members only if there is one") {
    const auto leading = [](const char* pattern) {
      return requirement_of(parse_rule(pattern, {}).pattern).leading_children;
    };
    CHECK(leading("[1, 2, ..., 3]") == 2);
    CHECK(leading("<a b=_><c/> ...</a>") == 2);
    CHECK(leading("<a b=_ c=_><d/></a>") == 0);
    CHECK(leading("{a: 1, ...}") == 0);
  }

  TEST_CASE("no filter relies on an optional part") {
    const auto rule = parse_rule(R"({a: true, b?: "x", c: [1, "y"?, "z"]})", {});
    const Requirement required = requirement_of(rule.pattern);
    CHECK(required.children().size() == 2);
    CHECK_FALSE(required.fixes_all_children());
    CHECK(required.children()[1].children()[0].leading_children == 1);
    CHECK(required.children()[1].children()[0].children().size() == 2);
  }
}
