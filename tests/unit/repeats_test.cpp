// `barq repeats` against the repeats table, which compares values and not digests.
#include "engine/tree/repeats.hpp"

#include <doctest/doctest.h>

#include "frontends/cpp/session.hpp"
#include "query/results/repeat_collector.hpp"
#include "query/results/unit_visitor.hpp"
#include "support/corpus.hpp"

namespace {

using CountAndSize = std::pair<std::uint64_t, std::uint64_t>;

std::vector<CountAndSize> repeats_by_table(const std::string& path, std::uint64_t min_size) {
  barq::engine::Repeats<barq::engine::Tree> table;
  std::map<std::uint32_t, CountAndSize> classes;
  barq::query::UnitVisitor visitor([&](const barq::engine::DocumentFormat& /*format*/, const barq::engine::Tree& tree) {
    table.continue_with(tree);
    for (barq::engine::Node node = 0; node < tree.length(); ++node) {
      if (!is_value(tree.kind(node)) || tree.size(node) < min_size) continue;
      CountAndSize& own = classes[table.id(node)];
      own = {own.first + 1, tree.size(node)};
    }
  });
  barq::Handler throwing;
  barq::front::Session(visitor, {}, {path}, throwing).run();
  std::vector<CountAndSize> repeated;
  for (const auto& entry : classes) {
    if (entry.second.first > 1) repeated.push_back(entry.second);
  }
  std::ranges::sort(repeated, std::greater());
  return repeated;
}

}  // namespace

TEST_SUITE("threads") {
  TEST_CASE("repeats are those of the table, at the same places on any threads") {
    std::size_t found = 0;
    for (unsigned seed = 0; seed < harness::rounds(200); ++seed) {
      model::Random random(seed);
      const harness::TemporaryFolder folder;
      const std::string path = folder.write("in", harness::Corpus::random(random, 30, 3, 3).text());
      const std::uint64_t min_size = 1 + random.below(3);
      const std::vector<CountAndSize> expected = repeats_by_table(path, min_size);
      std::vector<std::string> listings;
      for (const unsigned threads : {1U, 3U}) {
        barq::Handler throwing;
        barq::query::RepeatCollector collector(min_size);
        barq::front::Session(collector, {{.threads = threads}, {.piece = std::size_t{900} / threads}}, {path}, throwing)
            .run();
        std::vector<CountAndSize> own;
        std::string& listing = listings.emplace_back();
        for (const barq::Repeat& repeat : collector.most_frequent(10'000)) {
          own.emplace_back(repeat.count, repeat.size);
          REQUIRE(repeat.places.size() == std::min<std::uint64_t>(repeat.count, 3));
          listing += repeat.json;
          for (const barq::Repeat::Place& place : repeat.places)
            listing.append(std::to_string(place.line)).append(place.path);
        }
        REQUIRE(own == expected);
      }
      REQUIRE(listings[0] == listings[1]);
      found += expected.size();
    }
    CHECK(found > harness::rounds(200));
  }
}
