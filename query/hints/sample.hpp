// The start of a search's input, kept so that it can be looked at again afterwards. A pipe cannot be read twice.
#pragma once

#include "query/run/nesting.hpp"

namespace barq::query {

// One record of the sample. The last record may be cut off, and then has unfinished containers.
struct SampledRecord {
  const engine::Tree& tree;
  const std::string& file;
  std::uint64_t lines_before;
  LineCursor& lines;

  Position position_of(engine::Node node) const {
    return {file, lines_before + lines.line_breaks_before(tree.offset(node)) + 1};
  }
  bool is_whole(engine::Node node) const { return tree.range(node).end != engine::Tree::kUnfinished; }
};

class Sample {
 public:
  static constexpr std::size_t kMostBytes = 16'000'000;

  bool is_full() const { return size_ >= kMostBytes; }
  // The job must have its piece's text, unless the piece is stored in an index.
  void add(const Job& job, const std::string& file, std::uint64_t lines_before);

  // Records that cannot be read are passed over. Throws ReadError if an index is damaged.
  void for_each_record(engine::FunctionRef<void(const SampledRecord&)> visit);

 private:
  // A stretch is text that can be read as one run of records.
  struct Stretch {
    std::string file;
    std::uint64_t lines_before;
    std::shared_ptr<const engine::Dialect> dialect;
    engine::Piece piece;  // The piece describes the stretch, and holds no text itself.
    std::string text = {};
    std::vector<std::shared_ptr<StoredPiece>> stored = {};  // An index's pieces are loaded only if a hint is needed.
  };

  void read(Stretch& stretch, bool is_cut_off, engine::FunctionRef<void(const SampledRecord&)> visit);

  std::vector<Stretch> stretches_;
  std::size_t size_ = 0;
  Readers readers_;
  engine::Tree tree_;
};

}  // namespace barq::query
