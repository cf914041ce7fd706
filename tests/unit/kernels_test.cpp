// Like all tests of kernels, this one tries the instruction set that BARQ_SIMD chooses. ctest runs it once for each.
#include "engine/simd/kernels.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "engine/tree/symbol.hpp"
#include "support/model.hpp"

TEST_SUITE("kernels") {
  TEST_CASE("the kernels find what a plain loop finds") {
    using namespace barq::engine;
    const Kernels& own = kernels();
    for (unsigned seed = 0; seed < 500; ++seed) {
      model::Random random(seed);
      std::string padded;
      while (padded.size() < 400 + kPadding)
        padded += random.one_in(40)
                      ? random.pick({"\x01", "\xEF", "\x80", "\\", "/", "\t", "\r", "\r\n", "<", ">", "]", "{", ","})
                      : random.pick({"a", "b", "\n", "\""});
      const std::string_view text = std::string_view(padded).substr(random.below(64), random.below(300));
      const std::string needle = padded.substr(random.below(400), 1 + random.below(7));
      std::vector<std::uint32_t> symbols(100 + kPadding);
      for (auto& symbol : symbols) symbol = static_cast<std::uint32_t>(random.below(60));
      const auto mask = [&](std::string_view set) {
        std::uint64_t bits = 0;
        for (std::size_t at = 0; at < 64; ++at)
          bits |= std::uint64_t{set.find(padded[at]) != std::string_view::npos} << at;
        return bits;
      };
      INFO(std::string(own.name), " with seed ", seed);
      REQUIRE(own.find_text(text.data(), text.size(), needle.data(), needle.size()) ==
              std::min(text.find(needle), text.size()));
      REQUIRE(own.find_text_in_any_case(text.data(), text.size(), "aBBA", 4) ==
              std::min(text.find("abba"), text.size()));
      REQUIRE(own.find_text_or_pair(text.data(), text.size(), "abba", 4, "a\"") ==
              std::min({text.find("abba"), text.find("a\""), text.size()}));
      REQUIRE(own.find_text_or_pair(text.data(), text.size(), "ab", 2, "a\"") ==
              std::min({text.find("ab"), text.find("a\""), text.size()}));
      REQUIRE(own.count_byte(text.data(), text.size(), '\n') == std::ranges::count(text, '\n'));
      std::size_t breaks = 0;
      for (std::size_t at = 0; at < text.size(); ++at) {
        const bool follows_cr = at == 0 ? seed % 2 == 0 : text[at - 1] == '\r';
        if (text[at] == '\r' || (text[at] == '\n' && !follows_cr)) ++breaks;
      }
      REQUIRE(own.count_line_breaks(text.data(), text.size(), seed % 2 == 0) == breaks);
      REQUIRE(own.find_control(text.data(), text.size()) == std::min(text.find_first_of("\x01\xEF"), text.size()));
      REQUIRE(own.find_symbol(symbols.data(), seed % 100, 7) ==
              std::find(&symbols[0], &symbols[seed % 100], 7) - &symbols[0]);
      std::uint64_t angles = 0;
      own.mark_angles(padded.data(), 1, &angles);
      NestingMasks masks{};
      own.mark_nesting(padded.data(), 1, &masks);
      REQUIRE(std::vector{angles, masks.quotes, masks.backslashes, masks.brackets, masks.commas, masks.slashes,
                          masks.newlines} ==
              std::vector{mask("<>"), mask("\""), mask("\\"), mask("[]{}"), mask(","), mask("/"), mask("\n")});
    }
  }
}
