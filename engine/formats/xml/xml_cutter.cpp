// Cuts XML. engine/formats/cutter.hpp explains the general way. The scanner here hops from one angle bracket to the
// next, which a vector pass has marked. A start tag adds a level, an end tag takes one away, and the end of either is a
// boundary, so a text is never cut. Names are not compared: the reader of the closing piece does that.
#include "engine/formats/xml/xml_cutter.hpp"

#include <algorithm>
#include <bit>

#include "engine/formats/xml/markup.hpp"
#include "engine/simd/kernels.hpp"

namespace barq::engine {
namespace {

// The angle brackets of a text, in order.
class Angles {
 public:
  Angles(const char* at, const char* end) : end_(end), filled_until_(at) {}

  // Gives the end of the text when there are no more.
  const char* next() {
    while (bits_ == 0) {
      if (block_ == blocks_ && !refill()) return end_;
      base_ = batch_ + 64 * block_;
      bits_ = masks_[block_++];
    }
    const char* found = base_ + std::countr_zero(bits_);
    bits_ &= bits_ - 1;
    return std::min(found, end_);
  }

 private:
  bool refill() {
    if (filled_until_ >= end_) return false;
    blocks_ = std::min(static_cast<std::size_t>(end_ - filled_until_ + 63) / 64, std::size(masks_));
    batch_ = filled_until_;
    kernels().mark_angles(batch_, blocks_, masks_);
    filled_until_ += 64 * blocks_;
    block_ = 0;
    return true;
  }

  const char* end_;
  const char* filled_until_;
  const char* batch_ = nullptr;
  const char* base_ = nullptr;
  std::uint64_t masks_[16] = {};
  std::uint64_t bits_ = 0;
  std::size_t block_ = 0;
  std::size_t blocks_ = 0;
};

class XmlCutter : public Cutter {
 public:
  using Cutter::Cutter;

 private:
  void cut(Flow flow) override {
    if (is_skipping_) {
      if (!window().empty()) emit(Piece::Type::rest, window_end());
      return;
    }
    // Unfinished markup is scanned again from its start, so a long one waits until it has grown by a good part.
    const std::uint64_t unfinished = window_end() - scanned_;
    if (flow == Flow::idle && unfinished_before_ > sizes_.piece && unfinished < unfinished_before_ / 4 * 5) return;
    if (flow == Flow::ended && streamed_ == 0) return finish();
    if (!follow_nesting(window_end())) return;
    unfinished_before_ = window_end() - scanned_;
    emit_whole_children();
    if (flow == Flow::ended) {
      finish();
    } else {
      open_large_values(window_end());
    }
  }

  Stop scan(std::uint64_t end) override {
    for (;;) {
      const std::uint64_t until = std::min(skim(end), end);
      const Stop stop = scan_tags(pointer(until), pointer(end));
      if (stop.reason != Stop::Reason::end_of_text || scanned_ < until || scanned_ == end) return stop;
    }
  }

  // May move on to the end of a whole child. Gives the offset from which another try is worthwhile.
  std::uint64_t skim(std::uint64_t end) {
    if (!may_skim()) return end;
    const std::uint64_t start = scanned_;
    const Skim found = kernels().wide->skim_xml(pointer(start), end - start, depth());
    // If another `>` comes first, the one that was found may be in a quoted value.
    const std::string_view rest(pointer(start + found.last_end), pointer(end));
    if (const std::size_t angle = rest.find_first_of("<>");
        found.last_end > 0 && angle != rest.npos && rest[angle] == '<')
      skip_to(start + found.last_end);
    // Unusual markup has stopped the skim, and mostly ends within this block of 64 bytes or the next.
    return start + found.stop + 128;
  }

  // Takes the markup that starts before `until`.
  Stop scan_tags(const char* until, const char* end) {
    Angles angles(pointer(scanned_), end);
    const char* at = angles.next();
    Stop stop;
    while (at < until && stop.reason == Stop::Reason::end_of_text) {
      const char* next = angles.next();
      if (*at == '<') {
        const bool is_tag = at + 1 < end && starts_tag(at);
        const char* past = next + 1;
        // If just one `>` comes before the next `<`, it ends the tag, and the quotes need no look.
        const bool may_end_there = is_tag && next < end && *next == '>';
        if (may_end_there) next = angles.next();
        const bool is_simple = may_end_there && next < end && *next == '<';
        if (!is_simple) {
          past = is_tag ? skip_tag(at, end) : skip_other_markup(at, end);
          if (past == nullptr) break;
          while (next < past) next = angles.next();
        }
        if (is_tag) stop = note_tag(at, past);
      }
      at = next;
    }
    scanned_ = offset_of(at);
    return stop;
  }

  Stop note_tag(const char* tag, const char* past) {
    const std::uint64_t end = offset_of(past);
    if (tag[1] == '/') {
      if (levels_.size() == streamed_ + 1 && streamed_ > 0)
        return {Stop::Reason::streamed_value_closes, offset_of(tag), end};
      if (levels_.size() > 1) levels_.pop_back();
    } else if (past == tag + 1 || past[-2] != '/') {
      if (levels_.size() > kMaxDepth) return {Stop::Reason::too_deep};
      // A root's opening piece takes the prolog with it.
      levels_.push_back({levels_.size() == 1 ? 0 : offset_of(tag), end, end});
    }
    levels_.back().boundary = end;
    return {};
  }

  std::uint64_t unfinished_before_ = 0;
};

}  // namespace

std::unique_ptr<PieceSource> make_xml_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                             Piece prototype) {
  return std::make_unique<XmlCutter>(std::move(source), sizes, std::move(prototype));
}

}  // namespace barq::engine
