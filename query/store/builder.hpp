// Building and updating an index file. These throw ReadError or OptionError.
#pragma once

#include <barq/index.hpp>

#include "engine/formats/piece.hpp"

namespace barq::query {

struct IndexSizes {
  engine::CutOptions pieces = {.awaits_line_end = true};
  std::size_t segment = std::size_t{8} << 20;  // Bytes of text. A thread needs some ten to thirty times as much memory.
};

void build_index(const std::string& path, const std::vector<std::string>& sources, const IndexOptions& options,
                 const IndexSizes& sizes = {}, Handler* told_of_progress = nullptr);
void update_index(const std::string& path, const IndexOptions& options, const IndexSizes& sizes = {},
                  Handler* told_of_progress = nullptr);

}  // namespace barq::query
