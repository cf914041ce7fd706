// The tree that all filters read.
#include "engine/requirement.hpp"

#include <doctest/doctest.h>

#include "query/parser.hpp"
#include "query/plan.hpp"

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

  TEST_CASE("no filter relies on an optional member, and the engines decline it") {
    auto rule = parse_rule("{a: true, !c: _}", {});
    auto& object = std::get<form::Container>(rule.pattern.form);
    (*barq::query::add_member(object, Presence::optional).key).form = form::Literal{Kind::string, "b"};
    std::uint32_t ids = 0;
    analyse(rule.pattern, ids);
    const Requirement required = requirement_of(rule.pattern);
    CHECK(outline(required) == "parent(_ parent(a true))");
    CHECK_FALSE(required.fixes_all_children());
    CHECK(rule.pattern.facts.may_be_larger);
    CHECK_THROWS_WITH(barq::query::Plan({rule}, "auto", 0),
                      "the forward engine cannot run this pattern: a member is optional");
  }
}
