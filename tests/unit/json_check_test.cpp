// The check by masks against the reader, in each instruction set.
#include <doctest/doctest.h>

#include "engine/formats/format.hpp"
#include "engine/simd/kernels.hpp"
#include "support/generate.hpp"
#include "support/harness.hpp"

namespace {

namespace engine = barq::engine;

// The size of the strict container that a text starts with, or 0. A tree is built, so no masks are involved.
std::size_t size_by_reader(std::string_view padded_text) {
  static const std::unique_ptr<engine::Reader> reader = engine::json_format().make_reader();
  static barq::engine::Tree tree;
  const engine::Piece piece{.format = &engine::json_format(), .is_last = true, .text = padded_text};
  engine::Dialect strict;
  strict.strict = true;
  reader->start(piece, nullptr, strict, false);
  try {
    engine::Unit unit;
    reader->read(tree, true, unit);
    return tree.range(0).end;
  } catch (const engine::Fault&) {
    return 0;
  }
}

// The offset and the size of each container that is listed, in order.
std::vector<std::pair<std::size_t, std::size_t>> sound_containers(const barq::engine::WideKernels& kernels,
                                                                  std::string_view padded_text,
                                                                  std::size_t most_brackets) {
  static std::vector<std::uint32_t> offsets, partners;
  const std::size_t room = most_brackets + barq::engine::kBracketSlack;
  offsets.resize(room);
  partners.resize(room);
  std::vector<std::uint64_t> quotes(padded_text.size() / 64 + barq::engine::kQuoteSlack);
  const std::size_t count = kernels.pair_json_brackets(padded_text.data(), padded_text.size(),
                                                       {offsets.data(), partners.data(), room, quotes.data()});
  bool is_escaped = false;
  for (std::size_t at = 0; count > 0 && at < offsets[count - 1]; ++at) {
    if ((quotes[at / 64] >> at % 64 & 1) != (padded_text[at] == '"' && !is_escaped ? 1 : 0))
      FAIL("the quote mark at " << at << " is wrong in " << padded_text);
    is_escaped = !is_escaped && padded_text[at] == '\\';
  }
  std::vector<std::pair<std::size_t, std::size_t>> found;
  for (std::size_t at = 0; at < count; ++at) {
    if (padded_text[offsets[at]] == '{' || padded_text[offsets[at]] == '[')
      found.emplace_back(offsets[at], offsets[partners[at]] + 1 - offsets[at]);
  }
  return found;
}

// Asks from the first few brackets on, and counts the sound containers.
std::size_t compare_with_reader(const std::string& text, const std::string& padding) {
  std::string padded = text;
  while (padded.size() < text.size() + barq::engine::kPadding) padded += padding;
  std::size_t sound = 0;
  for (std::size_t at = 0, asked = 0; (at = text.find_first_of("{[", at)) < text.size() && asked < 6; ++at, ++asked) {
    const std::string_view rest(padded.data() + at, text.size() - at);
    const bool is_sound = size_by_reader(rest) > 0;
    sound += is_sound ? 1 : 0;
    const barq::engine::WideKernels& kernels = *barq::engine::kernels().wide;
    const auto found = sound_containers(kernels, rest, rest.size());
    const auto is_right = [&](const auto& one) { return size_by_reader(rest.substr(one.first)) == one.second; };
    if (found.empty() == is_sound || !std::ranges::all_of(found, is_right))
      FAIL("it differs from " << at << " of " << text);
  }
  return sound;
}

std::string random_strict_json(model::Random& random, int depth) {
  const auto space = [&] { return std::string(random.pick({"", "", "", " ", "\r\n\t", "                     "})); };
  const auto string = [&] {
    std::string text = "\"";
    for (std::size_t left = random.below(random.one_in(9) ? 90 : 6); left > 0; --left)
      text += random.pick(
          {"a", " ", "\\\\", "\\\\", "\\\"", "\\n", "\\r", "\\b", "\\/", "\\u0aF9", "é", "{", "]", ",", "\x7F"});
    return text + '"';
  };
  if (depth == 0) {
    return random.one_in(2) ? string() : random.pick({"0", "-12", "1.50", "2E+9", "true", "false", "null", "[]"});
  }
  const bool is_object = random.one_in(2);
  std::string text = (is_object ? "{" : "[") + space();
  for (std::size_t left = random.below(5); left > 0; --left) {
    if (is_object) text.append(string()).append(space()).append(":").append(space());
    text += random_strict_json(random, random.one_in(2) ? 0 : depth - 1);
    text.append(space()).append(left > 1 ? "," : "");
  }
  return text + (is_object ? "}" : "]");
}

}  // namespace

TEST_SUITE("wide_kernels" * doctest::skip(barq::engine::kernels().wide == nullptr)) {
  TEST_CASE("the check by masks agrees with the reader, on all short texts") {
    constexpr std::string_view kBytes = "[]{},:\"\\1 ";
    std::size_t sound = 0;
    std::vector<std::string> texts = {"[", "{", "{\"\":", "[\"" + std::string(58, 'a') + "\","};
    std::vector<std::size_t> added(texts.size());
    for (std::size_t at = 0; at < texts.size(); ++at) {
      sound += compare_with_reader(texts[at], "]");
      for (const char byte : added[at] < 4 ? kBytes : "") {
        texts.push_back(texts[at] + byte);
        added.push_back(added[at] + 1);
      }
    }
    CHECK(sound > 1000);
  }

  TEST_CASE("the check by masks agrees with the reader, on all short words across the end of a block or batch") {
    std::size_t sound = 0;
    std::vector<std::string> words = {""};
    for (std::size_t at = 0; at < words.size(); ++at) {
      for (const std::size_t before : {59U, 61U, 62U, 1019U, 1021U})
        sound += compare_with_reader("[" + std::string(before - 1, '1') + "," + words[at] + "]", "1");
      for (const char byte : words[at].size() < (harness::rounds(100) < 100 ? 4 : 5) ? std::string_view("01-+.e") : "")
        words.push_back(words[at] + byte);
    }
    CHECK(sound > 100);
  }

  TEST_CASE("the check by masks agrees with the reader, on random texts with faults") {
    std::size_t sound = 0;
    for (unsigned seed = 0; seed < harness::rounds(4000); ++seed) {
      model::Random random(seed);
      std::string text = random_strict_json(random, 4);
      // Some are long enough for several batches.
      for (std::size_t left = random.one_in(20) ? random.below(300) : 0; left > 0; --left)
        text.append(",").append(random_strict_json(random, 2));
      if (random.one_in(2)) text.insert(0, "[").append("]");
      text += random_strict_json(random, 2);
      for (std::size_t faults = random.below(4); faults > 0; --faults) {
        const std::size_t at = random.below(text.size());
        const std::string fault = random.pick({"",  "",  "\"", "\\", ",",  ":",    "}",    "]",    "[", "0",
                                               "e", "u", "x",  "\n", "\t", "\x01", "\x0C", "\x1A", "/", "."});
        // The masks do not check UTF-8.
        if ((text[at] & 0x80) == 0) text.replace(at, random.below(2), fault);
      }
      sound += compare_with_reader(text, random.pick({"}", "]", "\"]", "1"}));
    }
    CHECK(sound > harness::rounds(4000));
  }

  TEST_CASE("the check by masks declines what is too deep for it, and what it has no room for") {
    const barq::engine::WideKernels& kernels = *barq::engine::kernels().wide;
    for (std::size_t depth = 1; depth < 200; ++depth) {
      const std::string text = std::string(depth, '[') + std::string(depth + barq::engine::kPadding, ']');
      CHECK(sound_containers(kernels, {text.data(), 2 * depth}, 400).size() ==
            (depth <= barq::engine::kMostCheckedDepth ? depth : 0));
    }
    std::string lists;
    while (lists.size() < 20'000) lists += "[]";
    const auto found = sound_containers(kernels, {lists.data(), 19'000}, 3000);
    CHECK(found.size() >= 1500);
    CHECK(found.back() == std::pair(2 * found.size() - 2, std::size_t{2}));
    CHECK(found.size() < 1500 + barq::engine::kBracketSlack / 2);
  }
}
