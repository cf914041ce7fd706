// The check by masks against the reader, in each instruction set.
#include <doctest/doctest.h>

#include "engine/simd/kernels.hpp"
#include "frontends/input/format.hpp"
#include "support/generate.hpp"
#include "support/harness.hpp"

namespace {

namespace front = barq::front;

// The size of the strict container that a text starts with, or 0. A tree is built, so no masks are involved.
std::size_t size_by_reader(std::string_view padded_text) {
  static const std::unique_ptr<front::Reader> reader = front::json_format().make_reader();
  static barq::engine::Tree tree;
  const front::Piece piece{.format = &front::json_format(), .is_last = true, .text = padded_text};
  front::Dialect strict;
  strict.strict = true;
  reader->start(piece, nullptr, strict, false);
  try {
    front::Unit unit;
    reader->read(tree, true, unit);
    return tree.range(0).end;
  } catch (const front::Fault&) {
    return 0;
  }
}

// Asks at each bracket, and counts the sound containers.
std::size_t compare_with_reader(const std::string& text, const std::string& padding) {
  std::string padded = text;
  while (padded.size() < text.size() + barq::engine::kPadding) padded += padding;
  std::vector<std::pair<const char*, std::size_t>> expected;
  const char* const end = padded.data() + text.size();
  for (const char* at = padded.data(); at < end; ++at) {
    if (*at == '{' || *at == '[') expected.emplace_back(at, size_by_reader({at, end}));
  }
  for (const auto* level = barq::engine::supported_kernels(); *level != nullptr; ++level) {
    if ((*level)->skip_json_container == nullptr) continue;
    for (const auto& [at, size] : expected) {
      if ((*level)->skip_json_container(at, end) != (size == 0 ? nullptr : at + size))
        FAIL((*level)->name << " differs at " << at - padded.data() << " of " << text);
    }
  }
  return static_cast<std::size_t>(std::ranges::count_if(expected, [](const auto& one) { return one.second > 0; }));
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

TEST_SUITE("parts") {
  TEST_CASE("the check by masks agrees with the reader, on all short texts") {
    constexpr std::string_view kBytes = "[]{},:\"\\1 ";
    std::size_t sound = 0;
    std::vector<std::string> texts = {"[", "{", "{\"\":", "[" + std::string(60, ' ')};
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

  TEST_CASE("the check by masks agrees with the reader, on all short words across the end of a block") {
    std::size_t sound = 0;
    std::vector<std::string> words = {""};
    for (std::size_t at = 0; at < words.size(); ++at) {
      for (std::size_t before = 58; before < 64; ++before)
        sound += compare_with_reader("[" + std::string(before, ' ') + words[at] + "]", "1");
      for (const char byte : words[at].size() < 5 ? std::string_view("01-+.e") : "") words.push_back(words[at] + byte);
    }
    CHECK(sound > 1000);
  }

  TEST_CASE("the check by masks agrees with the reader, on random texts with faults") {
    std::size_t sound = 0;
    for (unsigned seed = 0; seed < harness::rounds(4000); ++seed) {
      model::Random random(seed);
      std::string text = random_strict_json(random, 4);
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

  TEST_CASE("the check by masks declines what is too deep for it") {
    const auto skip = barq::engine::kernels().skip_json_container;
    if (skip == nullptr) return;
    for (std::size_t depth = 1; depth < 200; ++depth) {
      const std::string text = std::string(depth, '[') + std::string(depth + barq::engine::kPadding, ']');
      const char* const end = text.data() + 2 * depth;
      CHECK(skip(text.data(), end) == (depth <= barq::engine::kMostCheckedDepth ? end : nullptr));
    }
  }
}
