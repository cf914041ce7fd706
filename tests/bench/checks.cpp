// checks own|library json|xml FILE: the seconds that it takes to check the file on one thread, in pieces that are in
// the cache. The library is simdjson or pugixml. With BARQ_SIMD=sse2, barq's own reader goes without the masks.
#include <simdjson.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <pugixml.hpp>

#include "engine/formats/format.hpp"

namespace {

namespace engine = barq::engine;

// Whole records: lines of JSON, or the children of the root of big.xml in a root of their own.
std::string next_piece(std::istream& file, bool is_xml) {
  constexpr std::size_t kPiece = 1 << 17;
  std::string piece;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("<?xml") || line == "<all>" || line == "</all>") continue;
    piece.append(line).append("\n");
    if (piece.size() >= kPiece && (!is_xml || line.ends_with("</software>"))) break;
  }
  return is_xml && !piece.empty() ? "<all>" + piece + "</all>" : piece;
}

void check_by_reader(const engine::DocumentFormat& format, std::string_view text) {
  static const std::unique_ptr<engine::Reader> reader = format.make_reader();
  const engine::Piece piece{.format = &format, .is_last = true, .text = text};
  const engine::Dialect dialect;
  barq::engine::Tree unused;
  reader->start(piece, nullptr, dialect, true);
  try {
    for (engine::Unit unit; reader->read(unused, false, unit);) {
    }
  } catch (const engine::Fault& fault) {
    throw std::runtime_error(fault.cause);
  }
}

void check_by_simdjson(std::string_view text) {
  static simdjson::dom::parser parser;
  parser.threaded = false;
  simdjson::dom::document_stream records = parser.parse_many(text.data(), text.size(), text.size());
  for (const auto record : records) {
    if (record.error() != simdjson::SUCCESS) throw std::runtime_error("bad JSON");
  }
}

void check_by_pugixml(char* text, std::size_t size) {
  static pugi::xml_document document;
  if (!document.load_buffer_inplace(text, size)) throw std::runtime_error("bad XML");
}

double measure(bool is_own, bool is_xml, const char* path) {
  std::chrono::duration<double> time{};
  std::ifstream file(path);
  for (std::string piece; !(piece = next_piece(file, is_xml)).empty();) {
    const std::size_t size = piece.size();
    piece.append(barq::engine::kPadding, '\0');
    const auto start = std::chrono::steady_clock::now();
    if (is_own) {
      check_by_reader(is_xml ? engine::xml_format() : engine::json_format(), {piece.data(), size});
    } else {
      is_xml ? check_by_pugixml(piece.data(), size) : check_by_simdjson({piece.data(), size});
    }
    time += std::chrono::steady_clock::now() - start;
  }
  return time.count();
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 4) return 2;
    std::cout << measure(std::string_view(argv[1]) == "own", std::string_view(argv[2]) == "xml", argv[3]) << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
