#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "support/harness.hpp"

// Each target defines this.
void fuzz(std::string_view input);

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {  // NOLINT: libFuzzer's name
  fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}

inline void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "not true: %s\n", claim);
  std::abort();
}

// Reads a text whole, in tiny pieces and behind the literal test.
inline harness::Outcome check_cutting_and_filter(std::string_view text, const barq::ReadOptions& read) {
  static const barq::Query everything = barq::Query::compile("_");
  static const barq::Query literal = barq::Query::compile(R"("ab" | {ab: _, ...} | <ab ...>...</>)");
  static const barq::Query unfiltered = barq::Query::compile(R"(!!("ab" | {ab: _, ...} | <ab ...>...</>))");
  const barq::SearchOptions options{.read = read, .details = {.node = text.size() < 400}, .threads = 1};
  const harness::Cutting cutting{{1 + text.size() % 23, text.size() % 7}, 1 + text.size() % 31};
  auto whole = harness::search(everything, text, options);
  const auto cut = harness::search(everything, text, options, cutting);
  require(whole.errors.empty() == cut.errors.empty(), "cutting neither hides nor makes an error");
  require(!whole.errors.empty() || whole.listing() == cut.listing(), "cutting changes no result");
  harness::Outcome at_once;
  barq::search(everything, text, at_once, options);
  require(at_once.listing() == whole.listing() && at_once.warnings == whole.warnings,
          "a short text is read as any other");
  const auto agree = [&](const barq::Query& quick, const barq::Query& plain) {
    const auto one = harness::search(quick, text, options);
    const auto other = harness::search(plain, text, options);
    return one.listing() == other.listing() && one.errors == other.errors;
  };
  require(agree(literal, unfiltered), "the literal test changes no result");
  static const barq::Query narrow = barq::Query::compile(".a.ab");
  static const barq::Query wide = barq::Query::compile("$['a', 'no such key'].ab");
  require(agree(narrow, wide), "leaving members out changes no result");
  return whole;
}

// The same, and returns whether strict reading accepts the text as one record.
inline bool check_reading(std::string_view text, barq::Format format) {
  const auto whole = check_cutting_and_filter(text, {format});
  const auto strict = harness::search(barq::Query::compile("_", {.root_only = true}), text,
                                      {.read = {.format = format, .strict = true}});
  require(!strict.errors.empty() || whole.errors.empty(), "what is strictly right is also leniently right");
  return strict.errors.empty() && strict.matches.size() == 1;
}
