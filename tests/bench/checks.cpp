// checks FILE: the ways to check JSON Lines, on one thread and on pieces that are in the cache. Prints their seconds.
#include <simdjson.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <functional>
#include <iostream>

#include "engine/simd/kernels.hpp"
#include "frontends/input/utf8_check.hpp"
#include "frontends/json/json_reader.hpp"

namespace {

namespace front = barq::front;
using Check = std::function<std::size_t(std::string_view)>;  // Counts the records, and throws at a bad one.

template <class Skip>
std::size_t count_lines(std::string_view text, const Skip& skip_record) {
  if (!front::is_valid_utf8(text)) throw std::runtime_error("bad UTF-8");
  std::size_t count = 0;
  for (const char* at = text.data(); at < text.data() + text.size(); ++at, ++count) {
    if ((at = skip_record(at)) == nullptr) throw std::runtime_error("bad JSON");
  }
  return count;
}

struct ReaderWithoutMasks : front::JsonReader {
  std::size_t check(std::string_view text) {
    const front::Piece piece{.text = text};
    const front::Dialect dialect;
    barq::engine::Tree unused;
    start(piece, nullptr, dialect, true);
    return count_lines(text, [&](const char* at) { return read_value<false>(at, unused); });
  }
};

std::size_t check_by_masks(const barq::engine::Kernels& kernels, std::string_view text) {
  return count_lines(text, [&](const char* at) { return kernels.skip_json_container(at, text.data() + text.size()); });
}

std::size_t check_by_simdjson(simdjson::dom::parser& parser, std::string_view text) {
  parser.threaded = false;
  std::size_t count = 0;
  simdjson::dom::document_stream records = parser.parse_many(text.data(), text.size(), text.size());
  for (const auto record : records) {
    if (record.error() != simdjson::SUCCESS) throw std::runtime_error("bad JSON");
    ++count;
  }
  return count;
}

void measure(const char* path) {
  constexpr std::size_t kPiece = 1 << 18;
  simdjson::dom::parser parser;
  ReaderWithoutMasks reader;
  std::vector<std::pair<std::string, Check>> checks = {
      {"the reader alone", [&](std::string_view text) { return reader.check(text); }},
      {"simdjson, a piece at a time", [&](std::string_view text) { return check_by_simdjson(parser, text); }}};
  for (const auto* level = barq::engine::supported_kernels(); *level != nullptr; ++level) {
    if ((*level)->skip_json_container == nullptr) continue;
    checks.emplace_back(std::string("masks, ") + (*level)->name,
                        [=](auto text) { return check_by_masks(**level, text); });
  }

  std::vector<std::chrono::duration<double>> times(checks.size());
  std::ifstream file(path);
  while (file.peek() != EOF) {
    std::string piece;
    for (std::string line; piece.size() < kPiece && std::getline(file, line);) piece.append(line).append("\n");
    const auto lines = static_cast<std::size_t>(std::ranges::count(piece, '\n'));
    const std::size_t size = piece.size();
    piece.append(barq::engine::kPadding, '\0');
    for (std::size_t at = 0; at < checks.size(); ++at) {
      const auto start = std::chrono::steady_clock::now();
      if (checks[at].second({piece.data(), size}) != lines) throw std::runtime_error("a wrong count");
      times[at] += std::chrono::steady_clock::now() - start;
    }
  }
  for (std::size_t at = 0; at < checks.size(); ++at) std::cout << checks[at].first << '\t' << times[at].count() << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc == 2) measure(argv[1]);
    return argc == 2 ? 0 : 2;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
