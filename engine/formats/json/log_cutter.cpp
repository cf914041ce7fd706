#include "engine/formats/json/log_cutter.hpp"

#include "engine/formats/cutter.hpp"

namespace barq::engine {
namespace {

class LogCutter : public Cutter {
 public:
  using Cutter::Cutter;

 private:
  void cut(Flow flow) override {
    if (flow == Flow::ended) return finish();
    scan(window_end());
    if (levels_[0].boundary > window_start()) emit(Piece::Type::run, levels_[0].boundary);
  }

  // A CR at the very end is left for the next scan, since it may be half of a line end.
  Stop scan(std::uint64_t end) override {
    std::string_view unseen(pointer(scanned_), pointer(end));
    if (unseen.ends_with('\r')) unseen.remove_suffix(1);
    const std::size_t line_end = unseen.find_last_of("\r\n");
    if (line_end != std::string_view::npos) levels_[0].boundary = scanned_ + line_end + 1;
    scanned_ += unseen.size();
    return {};
  }
};

}  // namespace

std::unique_ptr<PieceSource> make_log_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                             Piece prototype) {
  prototype.is_line_oriented = true;
  return std::make_unique<LogCutter>(std::move(source), sizes, std::move(prototype));
}

}  // namespace barq::engine
