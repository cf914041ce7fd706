#include "frontends/json/json_cutter.hpp"

#include <algorithm>
#include <bit>

#include "engine/simd/kernels.hpp"
#include "frontends/json/json_reader.hpp"
#include "frontends/json/lines.hpp"
#include "query/unicode.hpp"

namespace barq::front {
namespace {

constexpr std::size_t kLongLine = std::size_t{1} << 20;

// Each bit becomes the parity of the bits up to it.
std::uint64_t running_parity(std::uint64_t bits) {
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

class JsonCutter : public Cutter {
 public:
  JsonCutter(std::shared_ptr<ByteSource> source, const PieceSizes& sizes, Piece prototype)
      : Cutter(std::move(source), sizes, std::move(prototype)), has_lines_(prototype_.is_line_oriented) {}

 private:
  void cut(Flow flow) override {
    while (!(is_skipping_ ? skip_broken_record() : spine_ == 0 ? cut_records(flow) : cut_spine(flow))) {
    }
  }

  // Each of these three returns false if another must take over.
  bool skip_broken_record() {
    const std::size_t line_end = prototype_.is_line_oriented ? window().find('\n') : std::string_view::npos;
    is_skipping_ = line_end == std::string_view::npos;
    if (!window().empty()) emit(Piece::Type::rest, is_skipping_ ? window_end() : window_start() + line_end + 1);
    restart_scan();
    return is_skipping_;
  }

  bool cut_records(Flow flow) {
    if (!has_lines_ && (flow != Flow::idle || has_new_line())) has_lines_ = looks_line_oriented();
    prototype_.is_line_oriented = has_lines_;
    const bool has_plain_lines = has_lines_ && cut_at_lines(flow);
    if (flow == Flow::ended) {
      finish();
      return true;
    }
    const auto can_wait = [&] { return has_lines_ && window().size() <= std::max(sizes_.whole_value, kLongLine); };
    if (has_plain_lines && flow != Flow::idle && can_wait()) return true;
    if (!follow_nesting(window_end())) return false;
    if (flow != Flow::idle || may_cut_early()) emit_whole_children();
    if (can_wait() || levels_[0].boundary > window_start()) return true;
    // A fault in a large record costs one line only if the record is on one line.
    prototype_.is_line_oriented = has_lines_ && query::trimmed(window()).find('\n') == std::string_view::npos;
    open_large_values(window_end());
    return true;
  }

  bool cut_spine(Flow flow) {
    const std::size_t line_end =
        prototype_.is_line_oriented ? window().find('\n', scanned_ - window_start()) : std::string_view::npos;
    const std::uint64_t end = line_end == std::string_view::npos ? window_end() : window_start() + line_end;
    if (!follow_nesting(end) || spine_ == 0) return false;
    if (line_end != std::string_view::npos) {
      abandon_record(end, "the line ends inside a value: the record is cut off");
      return false;
    }
    emit_whole_children();
    flow == Flow::ended ? finish() : open_large_values(end);
    return true;
  }

  bool has_new_line() const { return window().find('\n', unseen()) != std::string_view::npos; }
  std::size_t unseen() const { return std::max(scanned_, window_start()) - window_start(); }

  // A first line that is whole says so. If that one is broken, two whole lines in a row do.
  bool looks_line_oriented() {
    std::string_view text = query::trimmed(window());
    if (text.starts_with(kRecordSeparator)) return true;
    if (is_done() && text.find('\n') == std::string_view::npos) return false;
    bool follows_value = false;
    for (int line = 0; line < 4 && !text.empty(); ++line) {
      const std::string_view first = text.substr(0, text.find('\n'));
      const std::string_view content = query::trimmed(first);
      const bool is_open = content.empty() || query::is_one_of(content.back(), ",:[{");
      const bool is_whole = !is_open && !query::is_space(first[0]) && checker_.accepts(first);
      if (is_whole && (line == 0 || follows_value)) return true;
      if (line == 0 && content.ends_with('[')) return false;
      if (!content.empty()) follows_value = !is_open;
      text.remove_prefix(std::min(first.size() + 1, text.size()));
    }
    return false;
  }

  // Returns false if a comment stands in the way.
  bool cut_at_lines(Flow flow) {
    // What the scanner has seen was searched before, but its last break may have lacked the next value.
    const std::size_t from = unseen() == 0 ? 0 : window().find_last_not_of(" \t\r\n", unseen() - 1) + 1;
    const std::size_t end = flow == Flow::ended ? window().size() : last_record_break(window(), from);
    if (end == 0) return true;
    if (has_block_comment(window().substr(0, end))) return false;
    Piece& piece = emit(Piece::Type::run, window_start() + end);
    piece.has_plain_lines = true;
    piece.is_last = flow == Flow::ended;
    restart_scan();
    return true;
  }

  // A pause in the input must not split a bad line, or the result would depend on timing.
  bool may_cut_early() {
    if (levels_[0].boundary <= window_start()) return false;
    const std::string_view whole = window().substr(0, with_line_end(levels_[0].boundary) - window_start());
    if (has_lines_ && whole.ends_with('\n')) return true;
    if (!checker_.accepts(whole)) return false;
    prototype_.is_line_oriented = has_lines_ = has_lines_ || query::trimmed(whole).find('\n') == std::string_view::npos;
    return true;
  }

  Stop scan(std::uint64_t end) override {
    constexpr std::size_t kBatch = 32;
    stop_ = {};
    engine::NestingMasks masks[kBatch];
    while (scanned_ < end) {
      const std::size_t blocks = std::min<std::size_t>((end - scanned_) / 64, kBatch);
      engine::kernels().mark_nesting(pointer(scanned_), blocks, masks);
      for (std::size_t block = 0; block < std::max<std::size_t>(blocks, 1); ++block) {
        const std::uint64_t block_end = std::min(scanned_ + 64, end);
        if (blocks == 0 || !scan_block(masks[block])) scan_bytes(block_end);
        if (stop_.reason != Stop::Reason::end_of_text) return stop_;
      }
    }
    return stop_;
  }

  // Declines a block with a comment or a broken string in it, and the space between records.
  bool scan_block(const engine::NestingMasks& masks) {
    if (context_ > Context::escape || levels_.size() == 1) return false;
    std::uint64_t escaped = context_ == Context::escape ? 1 : 0;
    bool escapes_next = false;
    for (std::uint64_t rest = masks.backslashes & ~escaped; rest != 0; rest &= (rest - 1) & ~escaped) {
      const std::uint64_t backslash = rest & (~rest + 1);
      escaped |= backslash << 1;
      escapes_next = (backslash >> 63) != 0;
    }
    const std::uint64_t in_string =
        running_parity(masks.quotes & ~escaped) ^ (context_ == Context::plain ? 0 : ~std::uint64_t{0});
    if ((((masks.slashes | masks.backslashes) & ~in_string) | (masks.newlines & in_string)) != 0) return false;
    context_ = Context::plain;
    const char* const text = pointer(scanned_);
    for (std::uint64_t marks = (masks.brackets | masks.commas) & ~in_string; marks != 0; marks &= marks - 1) {
      const auto at = static_cast<std::size_t>(std::countr_zero(marks));
      if (!note(text[at], scanned_ + at)) return true;
    }
    if ((in_string >> 63) != 0) context_ = escapes_next ? Context::escape : Context::string;
    scanned_ += 64;
    return true;
  }

  void scan_bytes(std::uint64_t end) {
    for (; scanned_ < end; ++scanned_) {
      const char c = *pointer(scanned_);
      const Context before = std::exchange(context_, after(context_, c));
      if (context_ != Context::plain || (before != Context::plain && before != Context::slash)) continue;
      if (levels_.size() == 1 && query::is_space(c) && (c == '\n' || !has_lines_)) levels_[0].boundary = scanned_ + 1;
      if (query::is_one_of(c, ",[]{}") && !note(c, scanned_)) return;
    }
  }

  static Context after(Context context, char c) {
    using enum Context;
    switch (context) {
      case slash:
        if (c == '/' || c == '*') return c == '/' ? line_comment : block_comment;
        [[fallthrough]];
      case plain: return c == '"' ? string : c == '/' ? slash : plain;
      case string: return c == '"' || c == '\n' ? plain : c == '\\' ? escape : string;
      case escape: return c == '\n' ? plain : string;
      case line_comment: return c == '\n' || c == '\r' ? plain : line_comment;
      default: return c == '*' ? block_star : c == '/' && context == block_star ? plain : block_comment;
    }
  }

  // Takes a bracket or comma. Returns false to stop the scan.
  bool note(char c, std::uint64_t offset) {
    if (c == ',') {
      if (levels_.size() > 1) levels_.back().boundary = offset + 1;
    } else if (c == '{' || c == '[') {
      if (levels_.size() > kMaxDepth) stop_.reason = Stop::Reason::too_deep;
      levels_.push_back({0, offset + 1, offset + 1});
    } else if (levels_.size() == spine_ + 1 && spine_ > 0) {
      stop_ = {Stop::Reason::spine_closes, offset, offset + 1};
    } else if (levels_.size() > 1) {
      levels_.pop_back();
      if (levels_.size() == 1) levels_[0].boundary = offset + 1;
    }
    return stop_.reason == Stop::Reason::end_of_text;
  }

  bool has_lines_;
  Stop stop_;
  JsonReader checker_;
};

}  // namespace

std::unique_ptr<PieceSource> make_json_cutter(std::shared_ptr<ByteSource> source, const PieceSizes& sizes,
                                              Piece prototype) {
  return std::make_unique<JsonCutter>(std::move(source), sizes, std::move(prototype));
}

}  // namespace barq::front
