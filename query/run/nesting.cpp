#include "query/run/nesting.hpp"

#include "engine/io/bytes.hpp"

namespace barq::query {
namespace {

std::shared_ptr<const Ancestors> ancestors_inside(const Job& job) {
  if (job.depth >= kMostAncestors) return job.outer->ancestors;
  auto ancestors = std::make_shared<Ancestors>(job.ancestors());
  ancestors->push_back(job.opened->opening);
  return ancestors;
}

}  // namespace

engine::Reader& Readers::start(const engine::Piece& piece, const StreamedValue* outer, const engine::Dialect& dialect,
                               bool checks_all) {
  std::unique_ptr<engine::Reader>& reader = readers_[piece.format->traits.number];
  if (!reader) reader = piece.format->make_reader();
  if (keep_asides_) reader->keep_asides();
  reader->start(piece, outer == nullptr ? nullptr : outer->opening.get(), dialect, checks_all);
  return *reader;
}

engine::Reader& Readers::start_scan(const Job& job, const SearchContext& context) {
  engine::Reader& reader = start(job.piece, job.outer.get(), *job.dialect, context.setup.options.validate);
  reader.follow(job.outer ? job.outer->projection : context.projection(*job.dialect));
  return reader;
}

void Nesting::place(Job& job, Readers& readers) {
  job.depth = open_.size();
  job.outer = open_.empty() ? nullptr : open_.back();
  switch (job.piece.type) {
    case engine::Piece::Type::run:
    case engine::Piece::Type::banner: return;
    case engine::Piece::Type::open: return open(job, readers);
    case engine::Piece::Type::close:
      // A cutter never does this, but the pieces may come from an index.
      if (open_.empty()) engine::throw_damaged("a value closes twice");
      return open_.pop_back();
    case engine::Piece::Type::broken:
    case engine::Piece::Type::failed:
    case engine::Piece::Type::rest: return open_.clear();
  }
}

void Nesting::open(Job& job, Readers& readers) {
  job.opened = std::make_shared<StreamedValue>();
  open_.push_back(job.opened);
  if (job.outer && !job.outer->opening) return;
  if (job.stored) job.stored->load(job.piece);
  engine::Reader& reader = readers.start(job.piece, job.outer.get(), *job.dialect);
  try {
    job.opened->opening = reader.read_opening();
    job.opened->ancestors = ancestors_inside(job);
    job.opening_fault = reader.warning();
    job.faults_passed_in_opening = reader.passed_faults();
  } catch (engine::Fault& fault) {
    job.opening_fault = std::move(fault);
  }
}

}  // namespace barq::query
