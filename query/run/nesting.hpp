#pragma once

#include "query/run/job.hpp"

namespace barq::front {

// One thread's reader for each format.
class Readers {
 public:
  explicit Readers(bool keep_asides = false) : keep_asides_(keep_asides) {}

  // Starts the right one on the piece. `outer` is the streamed value that the piece is in, if there is one.
  Reader& start(const Piece& piece, const StreamedValue* outer, const Dialect& dialect, bool checks_all = true);
  // Those of the unit that was last read in this format.
  std::span<const Aside> asides(const DocumentFormat& format) const {
    const std::unique_ptr<Reader>& reader = readers_[format.traits.number];
    return reader ? reader->asides() : std::span<const Aside>();
  }

 private:
  bool keep_asides_;
  std::array<std::unique_ptr<Reader>, kFormats> readers_;
};

// Follows the streamed values of one file as its pieces are cut. It reads each opening at once, and tells every job
// which value it is in, so that all other pieces can be read in any order.
class Nesting {
 public:
  void place(Job& job, Readers& readers);
  // Forgets the value that the last job opened.
  void drop_innermost() { open_.pop_back(); }

 private:
  void open(Job& job, Readers& readers);

  std::vector<std::shared_ptr<StreamedValue>> open_;
};

}  // namespace barq::front
