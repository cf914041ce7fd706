#include <doctest/doctest.h>

#include <set>

#include "frontends/cpp/session.hpp"
#include "query/results/shape_collector.hpp"
#include "support/corpus.hpp"

namespace {

std::vector<barq::Field> shape_of(const std::string& text, const barq::engine::CutOptions& sizes = {},
                                  unsigned threads = 1) {
  const harness::TemporaryFolder folder;
  barq::Handler throwing;
  barq::query::ShapeCollector collector;
  barq::front::Session(collector, {{.threads = threads}, sizes}, {folder.write("in", text)}, throwing).run();
  return collector.fields();
}

// With the examples of scalars. A streamed container has none.
std::string listed(const std::vector<barq::Field>& fields) {
  std::string out;
  for (const barq::Field& field : fields) {
    out += field.path + " " + std::to_string(field.count) + " " + std::to_string(field.share).substr(0, 4) +
           (field.type <= barq::Value::Type::string ? " " + field.json : "") + "\n";
  }
  return out;
}

// What a path selects, by type: the values, and their parents.
struct Selected : barq::Handler {
  bool on_match(const barq::Match& match) override {
    const std::string place = std::to_string(match.record) + " " + std::string(match.path);
    ++counts[match.node.type];
    parents[match.node.type].insert(place.substr(0, place.rfind('/')));
    return true;
  }

  std::map<barq::Value::Type, std::uint64_t> counts;
  std::map<barq::Value::Type, std::set<std::string>> parents;
};

Selected select_by(const std::string& path, const std::string& text) {
  Selected selected;
  barq::search(path[0] == '/' ? barq::Query::compile(".", {.xpath = path}) : barq::Query::compile(path), text,
               selected);
  return selected;
}

std::string object_with(std::size_t keys, const std::string& start, const std::string& value) {
  std::string text = "{";
  for (std::size_t key = 0; key < keys; ++key) {
    std::string name = std::to_string(key);
    if (start != "id")
      std::ranges::transform(name, name.begin(), [](char c) { return static_cast<char>(c - '0' + 'a'); });
    text.append("\"").append(start).append(name).append("\":").append(value).append(",");
  }
  text.back() = '}';
  return text + "\n";
}

}  // namespace

TEST_SUITE("paths") {
  TEST_CASE("each path of a shape selects as many values as it says, however the text is cut") {
    for (unsigned seed = 0; seed < harness::rounds(200); ++seed) {
      model::Random random(seed);
      const harness::Corpus corpus(harness::Corpus::random(random, 4, 3).documents(), nullptr);
      INFO("seed ", seed, ": ", corpus.text());
      const std::vector<barq::Field> fields = shape_of(corpus.text());
      REQUIRE(listed(shape_of(corpus.text(), {1 + random.below(40), random.below(40)})) == listed(fields));
      std::uint64_t values = 0;
      for (const barq::Field& field : fields) {
        INFO(field.path);
        Selected selected = select_by(field.path, corpus.text());
        REQUIRE(selected.counts[field.type] == field.count);
        values += field.count;
        const std::size_t step = field.path.find_last_of("./[");
        const std::string above = field.path.substr(0, step);
        using enum barq::Value::Type;
        const auto parent_type = field.path[0] == '/' ? element : field.path[step] == '[' ? array : object;
        const bool is_record = field.path == "." || (step == 0 && field.path[0] == '/');
        const std::uint64_t parents =
            is_record ? 4 : select_by(above.empty() ? "." : above, corpus.text()).counts[parent_type];
        // Under a repeated key, two parents have one path.
        const double share = static_cast<double>(selected.parents[field.type].size()) / static_cast<double>(parents);
        REQUIRE((field.path[0] == '/' ? field.share == share : field.share >= share && field.share <= 1));
      }
      REQUIRE(values == model::find_matches({}, corpus.documents(), {}).size());
    }
  }

  TEST_CASE("a share counts each parent once") {
    CHECK(listed(shape_of(R"({"a":[1,2,"x"],"a":[3]} {"a":[]} {} {})")) ==
          ". 4 1.00\n.a 3 0.50\n.a[] 3 0.66 1\n.a[] 1 0.33 \"x\"\n");
  }

  TEST_CASE("the entries of a map are one path, and the keys of a record are not") {
    const auto paths = [](const std::string& text) { return shape_of(text).size(); };
    CHECK(listed(shape_of(object_with(20, "k", R"({"v":1})"))) == ". 1 1.00\n.* 20 1.00\n.*.v 20 1.00 1\n");
    CHECK(paths(object_with(10, "id", "1")) == 2);
    CHECK(paths(object_with(200, "k", "1")) == 2);
    CHECK(paths(object_with(8, "a", "1") + object_with(8, "b", "1") + object_with(8, "c", "1")) == 2);
    CHECK(paths(object_with(50, "k", "1")) == 51);
    CHECK(paths(object_with(300, "id", "1") + object_with(300, "id", "2")) == 301);
  }

  TEST_CASE("what lies more than 100 levels down is one path") {
    const std::string deep = std::string(300, '[') + "1" + std::string(300, ']');
    const std::vector<barq::Field> fields = shape_of(deep);
    CHECK(fields.size() == 102);
    CHECK(select_by(fields[100].path, deep).counts[barq::Value::Type::array] == fields[100].count);
    CHECK(listed(shape_of(deep, {7, 3})) == listed(fields));
  }
}

TEST_SUITE("threads") {
  TEST_CASE("a shape does not depend on when the workers learn of a map") {
    std::string text;
    for (int record = 0; record < 400; ++record)
      text += R"({"by":)" + object_with(4, "k" + std::to_string(record), record % 3 == 0 ? "[1,2]" : R"({"n":null})") +
              "}\n";
    const std::string expected =
        ". 400 1.00\n.by 400 1.00\n.by.* 536 0.33\n.by.* 1064 0.66\n.by.*[:] 1072 1.00 1\n.by.*.n 1064 1.00 null\n";
    CHECK(listed(shape_of(text)) == expected);
    CHECK(listed(shape_of(text, {200, 30}, 3)) == expected);
  }
}
