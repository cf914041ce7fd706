// gzip as zlib writes it, in parts of all sizes.
#include "engine/io/gunzip.hpp"

#include <doctest/doctest.h>

#define ZLIB_CONST
#include <zlib.h>

#include "support/harness.hpp"
#include "support/model.hpp"

namespace {

namespace engine = barq::engine;

std::string gzip_member(const std::string& text, int level, std::string name) {
  z_stream stream{};
  REQUIRE(deflateInit2(&stream, level, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) == Z_OK);
  gz_header header{};
  header.name = header.comment = reinterpret_cast<Bytef*>(name.data());
  header.hcrc = 1;
  if (!name.empty()) deflateSetHeader(&stream, &header);
  std::string packed(deflateBound(&stream, text.size()) + 16, '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

// Gives the text, and the error that ended it if there was one.
std::pair<std::string, std::string> gunzip_in_parts(model::Random& random, std::string_view packed) {
  const auto fed = std::make_shared<engine::FedSource>();
  const auto source = engine::make_gunzip(fed);
  const std::size_t most_in = random.one_in(2) ? 9 : 90'000;
  std::string text;
  std::string room(1 + random.below(random.one_in(3) ? 300 : 200'000), '\0');
  try {
    for (engine::Chunk chunk; chunk.flow != engine::Flow::ended; text.append(room, 0, chunk.size)) {
      if (chunk.flow == engine::Flow::idle) {
        const std::string_view part = packed.substr(0, 1 + random.below(most_in));
        packed.remove_prefix(part.size());
        fed->feed(part);
        if (packed.empty()) fed->finish();
      }
      chunk = source->read(room.data(), room.size());
    }
  } catch (const engine::ReadError& error) {
    return {text, error.what()};
  }
  return {text, ""};
}

}  // namespace

TEST_SUITE("parts") {
  TEST_CASE("gzip members are read in any parts, and damage is reported") {
    for (unsigned seed = 0; seed < harness::rounds(400); ++seed) {
      INFO("seed ", seed);
      model::Random random(seed);
      std::string text;
      std::string packed;
      for (std::size_t members = 1 + random.below(3); members > 0; --members) {
        std::string own;
        for (std::size_t left = random.below(random.one_in(4) ? 30'000 : 20); left > 0; --left)
          own += random.one_in(3) ? std::to_string(random.below(1000)) : random.pick({"{\"a\":", "\n", "aaaaaaaaa"});
        packed += gzip_member(own, static_cast<int>(random.below(10)), random.pick({"", "a.json"}));
        text += own;
      }
      REQUIRE((gunzip_in_parts(random, packed + std::string(random.below(3), '\0')) == std::pair(text, std::string())));

      const auto [start, cut_error] = gunzip_in_parts(random, packed.substr(0, packed.size() - 1 - random.below(18)));
      REQUIRE(text.starts_with(start));
      REQUIRE(cut_error == "the gzip data is cut off");

      packed[packed.size() - 1 - random.below(8)] ^= 1;
      const auto [all, error] = gunzip_in_parts(random, packed);
      REQUIRE((all == text));
      REQUIRE(error == "damaged gzip data: incorrect data check");
    }
  }
}

TEST_SUITE("threads") {
  TEST_CASE("a packed file gives the same results when one thread does all the unpacking") {
    std::string text;
    for (int record = 0; record < 5000; ++record)
      text += record == 4000 ? "{\n" : "{\"n\":" + std::to_string(record % 10) + "}\n";
    const harness::TemporaryFolder folder;
    const std::string path = folder.write("a.jsonl.gz", gzip_member(text, 1, ""));
    const barq::Query query = barq::Query::compile("{n: 7}");
    const harness::Outcome alone = harness::search_paths(query, {path}, {.threads = 1});
    REQUIRE(alone.matches.size() == 500);
    REQUIRE(alone.errors.size() == 1);
    for (unsigned run = 0; run < 20; ++run) {
      const harness::Outcome shared = harness::search_paths(query, {path}, {.threads = 2 + run % 3}, {.piece = 100});
      REQUIRE(shared.listing() == alone.listing());
      REQUIRE(shared.errors == alone.errors);
      REQUIRE(
          harness::search_paths(query, {path}, {.max_per_file = 300, .threads = 3}, {.piece = 100}).matches.size() ==
          300);
    }
  }
}
