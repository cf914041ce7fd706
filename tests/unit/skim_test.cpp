// Skimming against a scan of one byte at a time, in each instruction set.
#include <doctest/doctest.h>

#include "engine/simd/kernels.hpp"
#include "support/harness.hpp"
#include "support/model.hpp"

namespace {

// One letter for each byte: it opens a container, closes one, is unusual, or is none of these.
constexpr char kDown = 'd';
constexpr char kUp = 'u';
constexpr char kUnusual = '?';

std::string json_steps(std::string_view text, bool in_string) {
  std::string steps;
  for (bool is_escaped = false; const char c : text) {
    if (c == '"' && !is_escaped) in_string = !in_string;
    is_escaped = c == '\\' && !is_escaped;
    const bool is_unusual = in_string ? c == '\n' : c == '/' || c == '\\';
    steps += is_unusual ? kUnusual : in_string ? ' ' : c == '{' || c == '[' ? kDown : c == '}' || c == ']' ? kUp : ' ';
  }
  return steps;
}

std::string xml_steps(std::string_view text) {
  std::string steps(text.size(), ' ');
  std::size_t tag = std::string::npos;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_in_tag = tag != std::string::npos;
    const bool is_first = is_in_tag && at == tag + 1;
    if (is_first && text[at] != '/') steps[at] = kDown;
    if (text[at] == '>' && is_in_tag && (text[tag + 1] == '/' || text[at - 1] == '/')) steps[at] = kUp;
    if (text[at] == (is_in_tag ? '<' : '>') || (is_first && (text[at] == '!' || text[at] == '?'))) steps[at] = kUnusual;
    if (text[at] == '<' || text[at] == '>') tag = text[at] == '<' ? at : std::string::npos;
  }
  return steps;
}

std::pair<std::size_t, std::size_t> naive_skim(std::string_view steps, std::size_t depth) {
  const std::size_t stop = std::min(steps.find(kUnusual), steps.size()) / 64 * 64;
  std::size_t last_end = 0;
  for (std::size_t at = 0; at < stop; ++at) {
    if (steps[at] == kDown) ++depth;
    if (steps[at] != kUp) continue;
    if (depth == 0) return {last_end, at / 64 * 64};
    if (--depth == 0) last_end = at + 1;
  }
  return {last_end, stop};
}

}  // namespace

TEST_SUITE("wide_kernels" * doctest::skip(barq::engine::kernels().wide == nullptr)) {
  TEST_CASE("skimming finds the last end that a naive scan finds") {
    std::size_t ends = 0;
    for (unsigned seed = 0; seed < harness::rounds(4000); ++seed) {
      model::Random random(seed);
      const bool is_xml = random.one_in(2);
      const bool starts_in_string = !is_xml && random.one_in(2);
      const std::size_t depth = random.below(3);
      std::string text = starts_in_string ? "}\"" : "";
      for (std::size_t left = random.below(500), open = depth; left > 0; --left) {
        if (random.one_in(3)) {
          text += is_xml ? random.pick({"<e/>", "<e a='/' />", "text / ", "\n"})
                         : random.pick({R"("\\")", R"("\"]/")", "1, ", "\n"});
        } else if (open == 0 || (open < 4 && random.one_in(2))) {
          text += is_xml ? random.pick({"<a>", "<a b=\"c\">"}) : random.pick({"[", "{"});
          ++open;
        } else {
          text += is_xml ? "</a>" : random.pick({"]", "}"});
          --open;
        }
        if (random.one_in(400)) text += random.pick({"<", ">", "<!", "<?", "</a>", "]", "\"", "\\", "/", "<>", "</>"});
      }
      const auto expected = naive_skim(is_xml ? xml_steps(text) : json_steps(text, starts_in_string), depth);
      ends += expected.first > 0 ? 1 : 0;
      const barq::engine::WideKernels& kernels = *barq::engine::kernels().wide;
      const barq::engine::Skim found = is_xml ? kernels.skim_xml(text.data(), text.size(), depth)
                                              : kernels.skim_json(text.data(), text.size(), depth, starts_in_string);
      if (std::pair(found.last_end, found.stop) != expected) FAIL("it differs at depth " << depth << " for " << text);
    }
    CHECK(ends > harness::rounds(2000));
  }
}
