#include "frontends/search/spine.hpp"

#include "frontends/input/bytes.hpp"

namespace barq::front {

void Spine::place(Job& job, Readers& readers) {
  job.depth = scopes_.size();
  job.scope = scopes_.empty() ? nullptr : scopes_.back();
  Piece& piece = job.piece;
  const bool is_readable = !job.scope || job.scope->frame;
  if (piece.type == Piece::Type::close && scopes_.empty()) throw_damaged("a value closes twice");
  if (piece.type == Piece::Type::close) scopes_.pop_back();
  if (piece.type >= Piece::Type::broken) scopes_.clear();
  if (piece.type != Piece::Type::open) return;
  scopes_.push_back(job.opened = std::make_shared<Scope>());
  if (!is_readable) return;
  if (piece.stored) piece.stored->load(piece);
  Reader& reader = readers.start(piece, job.scope.get(), *job.dialect);
  try {
    job.opened->frame = reader.read_opening();
    job.opening_fault = reader.warning();
  } catch (Fault& fault) {
    job.opening_fault = std::move(fault);
  }
}

}  // namespace barq::front
