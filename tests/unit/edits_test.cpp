#include <doctest/doctest.h>

#include <algorithm>

#include "support/corpus.hpp"
#include "support/generate.hpp"

using barq::Edit;
using model::Value;

namespace {

// Prefixes are left out, since a pattern's plain names ignore them; and keys are made distinct, so that a path is
// exact.
Value simplified(Value value) {
  value.prefix.clear();
  std::set<std::string> keys;
  std::erase_if(value.members, [&](const Value& member) { return !keys.insert(member.text).second; });
  for (auto* list : {&value.members, &value.items}) {
    for (Value& child : *list) child = simplified(child);
  }
  return value;
}

// Makes the edits on a copy of the pattern. The document supplies only what an edit says that it adds.
class Patcher {
 public:
  explicit Patcher(std::vector<harness::Edit> edits) : edits_(edits.rbegin(), edits.rend()) {}

  bool is_done() const { return edits_.empty(); }

  void patch(Value& own, const Value& target, const std::string& path) {
    if (is_next(Edit::Action::replace, path)) own = {target.kind, take().to};
    if (own.kind == Value::element && is_next(Edit::Action::rename, path)) own.text = take().to;
    const std::string key_path = path + (own.kind == Value::element ? "/@" : "/");
    while (std::erase_if(own.members, [&](const Value& left) {
             return is_next(Edit::Action::remove, key_path + left.text) && !take().index;
           }) > 0) {
    }
    std::vector<Value> members;
    for (const Value& wanted : target.members) {
      if (is_next(Edit::Action::insert, key_path + wanted.text)) {
        take();
        members.push_back(wanted);
        continue;
      }
      const std::string key = is_next(Edit::Action::rename, key_path + wanted.text) ? take().from : wanted.text;
      const auto member = std::ranges::find(own.members, key, &Value::text);
      REQUIRE((member != own.members.end()));
      members.push_back({Value::member, wanted.text, {}, member->items});
      own.members.erase(member);
      patch(members.back().items[0], wanted.items[0], key_path + wanted.text);
    }
    own.members.insert(own.members.end(), members.begin(), members.end());
    patch_items(own, target, path);
  }

 private:
  void patch_items(Value& own, const Value& target, const std::string& path) {
    std::map<std::string, int> counts;
    for (std::size_t index = 0;; ++index) {
      const auto is_removed = [&] {
        return !edits_.empty() && edits_.back().action == Edit::Action::remove && edits_.back().index == index &&
               edits_.back().path.substr(0, edits_.back().path.rfind('/')) == path;
      };
      for (; is_removed(); take()) own.items.erase(own.items.begin() + static_cast<long>(index));
      if (index == target.items.size()) return;
      const Value& wanted = target.items[index];
      const std::string name = wanted.kind == Value::element ? wanted.text : "text()";
      const std::string step =
          path + "/" +
          (own.kind == Value::array ? std::to_string(index) : name + "[" + std::to_string(++counts[name]) + "]");
      if (is_next(Edit::Action::insert, step)) {
        REQUIRE(take().index == index);
        own.items.insert(own.items.begin() + static_cast<long>(index), wanted);
      } else {
        patch(own.items.at(index), wanted, step);
      }
    }
  }

  bool is_next(Edit::Action action, const std::string& path) const {
    return !edits_.empty() && edits_.back().action == action && edits_.back().path == path;
  }

  harness::Edit take() {
    harness::Edit edit = edits_.back();
    edits_.pop_back();
    return edit;
  }

  std::vector<harness::Edit> edits_;
};

}  // namespace

TEST_SUITE("approximate") {
  TEST_CASE("the costs of the edits add up to the distance") {
    std::uint64_t all = 0;
    for (unsigned seed = 0; seed < harness::rounds(1500); ++seed) {
      model::Random random(seed);
      const auto corpus = harness::Corpus::random(random, 3, 3);
      const std::string pattern = model::write_pattern(model::random_pattern(random, corpus.documents(), 3));
      const auto query = barq::Query::compile(pattern, harness::random_options(random, true));
      INFO(pattern, " in ", corpus.text());
      for (const auto& match : harness::search(query, corpus.text(), {.details = {.edits = true}}).matches) {
        std::uint64_t sum = 0;
        for (const auto& edit : match.edits) sum += edit.cost;
        REQUIRE(sum == match.distance);
        all += sum;
      }
    }
    CHECK(all > 0);
  }

  TEST_CASE("the edits turn a pattern without holes into the node") {
    std::size_t patched = 0;
    for (unsigned seed = 0; seed < harness::rounds(2000); ++seed) {
      model::Random random(seed);
      Value own = simplified(model::random_document(random, seed % 2 == 0, 3));
      const harness::Corpus corpus({simplified(model::random_document(random, seed % 2 == 0, 3))}, nullptr);
      const std::string pattern = model::write_pattern(model::pattern_of(own));
      const barq::QueryOptions options{.max_distance = 1000,
                                       .costs = {1 + random.below(2), 1 + random.below(2), 1 + random.below(3)},
                                       .root_only = true};
      INFO(pattern, " in ", corpus.text());
      for (const auto& match :
           harness::search(barq::Query::compile(pattern, options), corpus.text(), {.details = {.edits = true}})
               .matches) {
        Patcher patcher(match.edits);
        patcher.patch(own, corpus.documents()[0], match.path);
        REQUIRE(patcher.is_done());
        REQUIRE(model::canonical(own) == model::canonical(corpus.documents()[0]));
        ++patched;
      }
    }
    CHECK(patched > 0);
  }
}
