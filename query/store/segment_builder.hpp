#pragma once

#include "query/run/worker.hpp"
#include "query/store/catalog.hpp"

namespace barq::query {

// The pieces that will make one segment, with their text in one buffer.
struct Batch {
  struct Item {
    std::size_t file;
    std::size_t text_offset;
    std::size_t text_size;
    Job job;
  };

  std::string text;
  std::vector<Item> items;

  void add(std::size_t file, Job job);
};

struct BuiltSegment {
  std::string bytes;
  SegmentEntry entry;
  std::vector<std::pair<std::size_t, PieceEntry>> pieces;  // Each piece has the number of its file.
};

// The pieces are read by the same worker as in a search, so the two cannot differ.
BuiltSegment build_segment(Batch batch, bool compact);

}  // namespace barq::query
