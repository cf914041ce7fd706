// Building and updating an index file. These throw ReadError or OptionError.
#pragma once

#include <barq/index.hpp>

#include "engine/formats/piece.hpp"

namespace barq::query {

struct IndexSizes {
  engine::CutOptions pieces = {.awaits_line_end = true};
  std::size_t segment = std::size_t{8} << 20;  // Bytes of text. A thread needs some ten to thirty times as much memory.
};

// The calling thread calls this now and then, if it is set. If it throws, nothing is published.
using ReportProgress = std::function<void(Progress&)>;

void build_index(const std::string& path, const std::vector<std::string>& sources, const IndexOptions& options,
                 const IndexSizes& sizes = {}, const ReportProgress& report_progress = {});
void update_index(const std::string& path, const IndexOptions& options, const IndexSizes& sizes = {},
                  const ReportProgress& report_progress = {});

}  // namespace barq::query
