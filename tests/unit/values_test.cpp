// The order, the key, the packing and the writers of values, against a naive order on the model's trees.
#include <doctest/doctest.h>

#include <cmath>

#include "engine/tree/repeats.hpp"
#include "engine/value/order.hpp"
#include "engine/value/packing.hpp"
#include "engine/value/writers.hpp"
#include "support/generate.hpp"
#include "support/harness.hpp"

namespace values_test {
namespace {

namespace engine = barq::engine;
using engine::Kind;
using engine::Value;

int sign_of(std::weak_ordering order) { return std::is_lt(order) ? -1 : std::is_gt(order) ? 1 : 0; }

int naive_order(const model::Value& left, const model::Value& right);

int naive_rank(const model::Value& value) {
  if (value.kind == model::Value::word) return value.text == "null" ? 0 : value.text == "false" ? 1 : 2;
  const std::vector kinds{model::Value::number, model::Value::string, model::Value::array, model::Value::object,
                          model::Value::element};
  return 3 + static_cast<int>(std::ranges::find(kinds, value.kind) - kinds.begin());
}

std::pair<std::string, std::string> naive_name(const model::Value& node) {
  return {node.text, node.prefix.empty() ? "" : node.prefix == "r" ? "urn:2" : "urn:1"};
}

int naive_order(const std::vector<model::Value>& left, const std::vector<model::Value>& right) {
  for (std::size_t at = 0; at < left.size() && at < right.size(); ++at) {
    if (const int order = naive_order(left[at], right[at]); order != 0) return order;
  }
  return sign_of(left.size() <=> right.size());
}

// Gives the names of the members in order, and the values under them.
auto naive_members(const model::Value& container) {
  std::vector<model::Value> members = container.members;
  std::ranges::sort(members, [](const model::Value& left, const model::Value& right) {
    if (naive_name(left) != naive_name(right)) return naive_name(left) < naive_name(right);
    return naive_order(left.items, right.items) < 0;
  });
  std::pair<std::vector<std::pair<std::string, std::string>>, std::vector<model::Value>> sorted;
  for (const model::Value& member : members) {
    sorted.first.push_back(naive_name(member));
    sorted.second.push_back(member.items[0]);
  }
  return sorted;
}

int naive_order(const model::Value& left, const model::Value& right) {
  if (naive_rank(left) != naive_rank(right)) return sign_of(naive_rank(left) <=> naive_rank(right));
  if (left.kind == model::Value::number) return sign_of(std::stoll(left.text) <=> std::stoll(right.text));
  if (naive_name(left) != naive_name(right)) return sign_of(naive_name(left) <=> naive_name(right));
  const auto [left_names, left_values] = naive_members(left);
  const auto [right_names, right_values] = naive_members(right);
  if (left_names != right_names) return sign_of(left_names <=> right_names);
  const int by_members = naive_order(left_values, right_values);
  return by_members != 0 ? by_members : naive_order(left.items, right.items);
}

std::string key_of(const Value& value) {
  std::string key;
  append_key(key, value);
  return key;
}

std::string json_of(const Value& value) {
  std::string json;
  append_json(json, value);
  return json;
}

// Builds the same JSON value, in which the children are views, built or computed at random.
Value rebuilt(const Value& view, model::Random& random) {
  if (random.one_in(4) || view.kind() == Kind::element) return view;
  if (!is_container(view.kind())) return Value::owned(view.kind(), std::string(view.text()));
  Value built = Value::container(view.kind());
  view.for_each_member([&](const Value& key, const Value& value) { built.add_member(key, rebuilt(value, random)); });
  view.for_each_item([&](const Value& item) { built.add_item(rebuilt(item, random)); });
  return built;
}

engine::Tree tree_of(const model::Value& document, model::Random& random) {
  std::vector<model::Value> records{document};
  return harness::first_tree(model::write_records(records, &random));
}

void check_all_pairs(const std::vector<model::Value>& documents, model::Random& random) {
  std::vector<engine::Tree> trees;
  trees.reserve(documents.size());
  std::vector<Value> values;
  std::vector<std::uint32_t> classes;
  engine::Repeats<engine::Tree> repeats;
  for (const model::Value& document : documents) {
    const engine::Tree& tree = trees.emplace_back(tree_of(document, random));
    values.push_back(rebuilt(Value(tree, 0), random));
    repeats.continue_with(tree);
    classes.push_back(repeats.id(0));
  }
  for (std::size_t left = 0; left < values.size(); ++left) {
    for (std::size_t right = 0; right < values.size(); ++right) {
      const int expected = naive_order(documents[left], documents[right]);
      const bool agrees = sign_of(compare(values[left], values[right])) == expected &&
                          sign_of(key_of(values[left]) <=> key_of(values[right])) == expected &&
                          (classes[left] == classes[right]) == (expected == 0);
      if (!agrees) FAIL(json_of(values[left]), " against ", json_of(values[right]), " should give ", expected);
    }
  }
  CHECK(values.size() > 1);
}

// The values in one group are equal, and each group is less than the next.
void check_ascending(const std::vector<std::vector<Value>>& groups) {
  for (std::size_t low = 0; low < groups.size(); ++low) {
    for (std::size_t high = 0; high < groups.size(); ++high) {
      for (const Value& left : groups[low]) {
        for (const Value& right : groups[high]) {
          INFO(json_of(left), " against ", json_of(right));
          CHECK(sign_of(compare(left, right)) == sign_of(low <=> high));
          // What follows a key must not change its order.
          CHECK(sign_of(key_of(left) + "\xff" <=> key_of(right) + "\xff") == sign_of(low <=> high));
        }
      }
    }
  }
}

Value number(std::string_view spelling) { return Value::borrowed(Kind::number, spelling); }
Value string(std::string_view text) { return Value::borrowed(Kind::string, text); }

}  // namespace

TEST_SUITE("values") {
  TEST_CASE("all small values have the naive order, and are equal where patterns find them equal") {
    model::Random random(1);
    std::vector<model::Value> documents = model::all_documents(false, 4);
    for (const model::Value& element : model::all_documents(true, 3)) documents.push_back(element);
    check_all_pairs(documents, random);
  }

  TEST_CASE("random values have the naive order, however they are spelt and whatever parts were built") {
    for (unsigned seed = 0; seed < harness::rounds(100); ++seed) {
      model::Random random(seed);
      std::vector<model::Value> documents;
      while (documents.size() < 24) {
        model::Value document = model::random_document(random, seed % 2 == 0, 2, 3);
        documents.push_back(document);
        std::ranges::reverse(document.members);
        if (document.prefix == "p") document.prefix = "q";
        if (random.one_in(3) && !document.items.empty()) document.items.pop_back();
        documents.push_back(document);
      }
      check_all_pairs(documents, random);
    }
  }

  TEST_CASE("scalars go by their exact value") {
    using namespace std::string_view_literals;
    check_ascending({{Value()},
                     {Value::null()},
                     {Value::borrowed(Kind::boolean, "false")},
                     {Value::borrowed(Kind::boolean, "true")},
                     {number("NaN"), Value(std::nan(""))},
                     {number("-Infinity"), Value(-HUGE_VAL)},
                     {number("-1e99999999999999999999")},
                     {number("-1e999")},
                     {number("-10"), number("-1e1"), Value(-10.0)},
                     {number("-1.25")},
                     {number("-1.2"), Value(-1.2)},
                     {number("-1e-999")},
                     {number("0"), number("-0"), number("0.00e7"), Value(-0.0)},
                     {number("1e-99999999999999999999")},
                     {number("0.001"), number("1E-3"), Value(0.001)},
                     {number("1"), number("1.00"), number("10e-1"), Value(1.0)},
                     {number("1.0000000000000000000001")},
                     {number("9")},
                     {number("10")},
                     {number("9007199254740992"), Value(9007199254740992.0)},
                     {number("9007199254740993")},
                     {number("1e300"), Value(1e300)},
                     {number("1e999")},
                     {number("1e99999999999999999999"), number("10e99999999999999999998")},
                     {number("Infinity"), Value(HUGE_VAL)},
                     {string("")},
                     {string("\0"sv)},
                     {string("\0\1"sv)},
                     {string("\1")},
                     {string("\2")},
                     {string("1")},
                     {string("a"), Value::joined({string(""), Value(), string("a")})},
                     {string("a\0"sv)},
                     {string("é")},
                     {Value::container(Kind::array)},
                     {Value::container(Kind::object)},
                     {Value::container(Kind::element, "a")}});
  }

  TEST_CASE("a built element equals one that was read, whatever their prefixes") {
    const engine::Tree read = harness::first_tree("<q:a xmlns:q='u' b='2' q:a='1'>x<c/></q:a>");
    const auto built = [](std::string_view uri) {
      Value element = Value::container(Kind::element, "p:a");
      element.add_member(string("p:a"), string("1"));
      element.add_member(string("xmlns:p"), string(uri));
      element.add_member(string("b"), string("2"));
      element.add_item(string("x"));
      element.add_item(Value::container(Kind::element, "c"));
      return element;
    };
    check_ascending({{built("t")}, {built("u"), Value(read, 0)}, {built("v")}});
  }

  TEST_CASE("a value is written in the same way as a view, when it was built, and after packing") {
    engine::Unpacker unpacker;
    for (unsigned seed = 0; seed < harness::rounds(500); ++seed) {
      model::Random random(seed);
      std::string packed;
      std::vector<std::string> expected;
      for (const bool is_xml : {false, true, false}) {
        const engine::Tree tree = tree_of(model::random_document(random, is_xml, 3), random);
        const Value built = rebuilt(Value(tree, 0), random);
        expected.push_back(json_of(Value(tree, 0)));
        REQUIRE(json_of(built) == expected.back());
        pack(packed, built);
      }
      unpacker.clear();
      std::vector<Value> unpacked;
      for (engine::ByteReader in(packed); !in.rest().empty();) unpacked.push_back(unpacker.unpack(in));
      REQUIRE(unpacked.size() == expected.size());
      for (std::size_t at = 0; at < expected.size(); ++at) REQUIRE(json_of(unpacked[at]) == expected[at]);
    }
  }

  TEST_CASE("a change to a container reaches no other holder, and shares all that did not change") {
    const engine::Tree tree = harness::first_tree(R"({"a": [1, {"b": 2}]})");
    const Value view(tree, 0);
    Value first = view;
    first.add_member(string("c"), Value(3.0));
    Value second = first;
    second.add_member(string("d"), first);
    first.reset(Kind::array);
    first.add_item(Value());
    CHECK(json_of(view) == R"({"a":[1,{"b":2}]})");
    CHECK(json_of(first) == "[null]");
    CHECK(json_of(second) == R"({"a":[1,{"b":2}],"c":3,"d":{"a":[1,{"b":2}],"c":3}})");
    CHECK(second.built_members()[0].value.is_view_of(tree));
    second = second.built_members()[2].value;
    CHECK(json_of(second) == R"({"a":[1,{"b":2}],"c":3})");
  }

  TEST_CASE("nothing recurses on the depth of a built value") {
    constexpr std::size_t kDepth = 100'000;
    for (const Kind kind : {Kind::array, Kind::element}) {
      Value deep = string("x");
      for (std::size_t level = 0; level < kDepth; ++level) {
        Value outer = Value::container(kind, kind == Kind::element ? "a" : "");
        outer.add_item(std::move(deep));
        deep = std::move(outer);
      }
      std::string packed;
      pack(packed, deep);
      engine::ByteReader in(packed);
      engine::Unpacker unpacker;
      const Value again = unpacker.unpack(in);
      CHECK(std::is_eq(compare(deep, again)));
      CHECK(json_of(again).size() == 3 + kDepth * (kind == Kind::array ? 2 : 7));
    }
  }
}

}  // namespace values_test
