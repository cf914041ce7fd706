#pragma once

#include "query/run/job.hpp"

namespace barq::query {

// One thread's reader for each format.
class Readers {
 public:
  // From now on, the readers list the asides of each unit that they build.
  void keep_asides() { keep_asides_ = true; }

  // Starts the right reader on the piece. `outer` is the streamed value that the piece is in, if there is one.
  engine::Reader& start(const engine::Piece& piece, const StreamedValue* outer, const engine::Dialect& dialect,
                        bool checks_all = true);
  // Starts a reader on the piece of a job, to check and build no more than the search needs.
  engine::Reader& start_scan(const Job& job, const SearchContext& context);
  // Gives the asides of the unit that was last read in this format.
  std::span<const engine::Aside> asides(const engine::DocumentFormat& format) const {
    const std::unique_ptr<engine::Reader>& reader = readers_[format.traits.number];
    return reader ? reader->asides() : std::span<const engine::Aside>();
  }

 private:
  bool keep_asides_ = false;
  std::array<std::unique_ptr<engine::Reader>, engine::kFormats> readers_;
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

}  // namespace barq::query
