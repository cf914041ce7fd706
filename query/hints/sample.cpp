#include "query/hints/sample.hpp"

namespace barq::query {

void Sample::add(const Job& job, const std::string& file, std::uint64_t lines_before) {
  constexpr std::size_t kCostOfStretch = 400;  // Without this cost, tiny files would take more memory than large ones.
  if (job.piece.type > engine::Piece::Type::close) return;
  if (job.depth == 0) {
    engine::Piece piece = job.piece;
    piece.type = engine::Piece::Type::run;
    piece.text = {};
    piece.block.reset();
    piece.source_bytes.reset();
    stretches_.push_back({file, lines_before, job.dialect, std::move(piece)});
  }
  if (job.stored) {
    stretches_.back().stored.push_back(job.stored);
  } else {
    stretches_.back().text += job.piece.text.substr(0, kMostBytes - size_);
  }
  size_ += std::max<std::size_t>(job.scan.counts.size, job.depth == 0 ? kCostOfStretch : 0);
}

void Sample::for_each_record(engine::FunctionRef<void(const SampledRecord&)> visit) {
  for (Stretch& stretch : stretches_) read(stretch, is_full() && &stretch == &stretches_.back(), visit);
}

void Sample::read(Stretch& stretch, bool is_cut_off, engine::FunctionRef<void(const SampledRecord&)> visit) {
  engine::Piece piece = stretch.piece;
  for (const auto& stored : std::exchange(stretch.stored, {})) {
    stored->load(piece);
    stretch.text += piece.text;
  }
  const std::size_t size = stretch.text.size();
  stretch.text.append(engine::kPadding, '\0');
  piece.text = std::string_view(stretch.text).substr(0, size);
  LineCursor lines;
  lines.start(piece, *stretch.dialect);
  const SampledRecord record{tree_, stretch.file, stretch.lines_before, lines};
  engine::Reader& reader = readers_.start(piece, nullptr, *stretch.dialect);
  for (bool goes_on = true; goes_on;) {
    engine::Unit unit;
    try {
      goes_on = reader.read(tree_, true, unit);
      if (goes_on) visit(record);
    } catch (engine::Fault& fault) {
      if (is_cut_off && unit.begin == 0) reader.finish_partial(tree_);
      if (is_cut_off && unit.begin == 0 && tree_.length() > 0) visit(record);
      goes_on = reader.recover(fault, unit);
    }
  }
  stretch.text.resize(size);
}

}  // namespace barq::query
