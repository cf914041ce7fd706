// The marks of plain tags against a scan of one byte at a time, in each instruction set.
#include <doctest/doctest.h>

#include "engine/simd/kernels.hpp"
#include "engine/text/ascii.hpp"
#include "support/harness.hpp"
#include "support/model.hpp"

namespace {

using barq::text::is_letter;

// Adds the marks of the tag whose name starts at `at`. Returns false if it is not plain.
bool add_naive_marks(const std::string& text, std::size_t& at, std::vector<std::uint32_t>& marks) {
  const auto mark = [&] { marks.push_back(static_cast<std::uint32_t>(at)); };
  const auto mark_name = [&] {
    mark();
    while (is_letter(text[at]) || barq::text::is_one_of(text[at], "0123456789-._")) ++at;
    mark();
  };
  mark_name();
  if (text[at] == '>') return true;
  for (;;) {
    const std::size_t before = at;
    while (barq::text::is_space(text[at])) ++at;
    if (at == before || !is_letter(text[at])) break;
    mark_name();
    if (text.compare(at, 2, "=\"") != 0) return false;
    at += 2;
    while (static_cast<unsigned char>(text[at]) >= ' ' && !barq::text::is_one_of(text[at], "\"<>&")) ++at;
    if (text[at] != '"') return false;
    mark();
    ++at;
  }
  if (text[at] == '/') ++at;
  mark();
  return text[at] == '>';
}

// Returns how many marks there are.
std::size_t compare_marks(const std::string& text) {
  std::vector<std::uint32_t> expected;
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at - 1] != '<' || !is_letter(text[at])) continue;
    std::vector<std::uint32_t> own;
    if (!add_naive_marks(text, at, own)) break;
    expected.insert(expected.end(), own.begin(), own.end());
  }
  const std::string padded = text + "><a>" + std::string(barq::engine::kPadding, '>');
  const barq::engine::WideKernels& kernels = *barq::engine::kernels().wide;
  std::vector<std::uint32_t> marks(text.size() + barq::engine::kMarkSlack);
  marks.resize(kernels.mark_xml_tags(padded.data(), text.size(), marks.data()));
  if (marks != expected) FAIL("the marks differ for " << text);
  return expected.size();
}

}  // namespace

TEST_SUITE("wide_kernels" * doctest::skip(barq::engine::kernels().wide == nullptr)) {
  TEST_CASE("plain tags are marked as by a naive scan, in all short texts") {
    std::size_t marks = 0;
    std::vector<std::string> ends = {""};
    for (std::size_t at = 0; at < ends.size(); ++at) {
      for (const char* start : {"<", "<a b", "<a b=\"\""})
        marks += compare_marks(std::string(at % 7 + 55, ' ') + start + ends[at]);
      for (const char byte : ends[at].size() < 5 ? std::string_view("<>/=\" a1") : "") ends.push_back(ends[at] + byte);
    }
    CHECK(marks > 10'000);
  }

  TEST_CASE("plain tags are marked as by a naive scan, in random texts with faults") {
    std::size_t marks = 0;
    for (unsigned seed = 0; seed < harness::rounds(3000); ++seed) {
      model::Random random(seed);
      const auto filler = [&](char c) { return std::string(random.one_in(40) ? random.below(700) : 0, c); };
      std::string text = " ";
      for (std::size_t tags = random.below(random.one_in(5) ? 150 : 8); tags > 0; --tags) {
        text.append(random.pick({"<a", "<B-1", "<z_."})).append(filler('n'));
        for (std::size_t left = random.below(4); left > 0; --left) {
          text.append(random.pick({" ", "\r\n\t"}))
              .append(filler(' '))
              .append(random.pick({"k", "Key9"}))
              .append("=\"");
          text.append(random.pick({"", "v", "é = '/'"})).append(filler('v')).append("\"");
        }
        text += random.pick({">", "/>", " />", ">\"text\" > &amp;", "></a>", "><!-- \" -->", "><_ \"><?p?>"});
      }
      for (std::size_t faults = random.below(3); faults > 0; --faults) {
        text.replace(
            random.below(text.size()), random.below(2),
            random.pick({"<", ">", "\"", "'", "=", "/", " ", "\t", "&", ":", "é", "1", "_", "[", "@", "\x01"}));
      }
      marks += compare_marks(text);
    }
    CHECK(marks > harness::rounds(3000));
  }
}
