#pragma once

#include "frontends/search/job.hpp"

namespace barq::front {

class Readers {
 public:
  // Starts the right reader on the piece.
  Reader& start(const Piece& piece, const Scope* scope, const Dialect& dialect, bool checks_all = true) {
    std::unique_ptr<Reader>& reader = readers_[piece.format->traits.number];
    if (!reader) reader = piece.format->make_reader();
    reader->start(piece, scope == nullptr ? nullptr : scope->frame.get(), dialect, checks_all);
    return *reader;
  }

 private:
  std::array<std::unique_ptr<Reader>, kFormats> readers_;
};

// Follows the open values of one file as its pieces are cut, so that each piece can then be read on its own.
class Spine {
 public:
  // Sets the job's depth and scopes. The caller gives a newly opened scope its watch.
  void place(Job& job, Readers& readers);

 private:
  std::vector<std::shared_ptr<Scope>> scopes_;
};

}  // namespace barq::front
