// Cuts JSON. engine/formats/cutter.hpp explains the general way, which follows the nesting. Line-oriented input has
// more to it:
//
// - It mostly needs no scan. A line break between two values cannot lie inside a container (lines.hpp), so the last
//   such break in the window is a safe place to cut. Only a block comment, or a very long record, needs the scanner.
// - A bad record must cost only itself. If a line is cut off, the nesting is wrong from there on, and the scanner would
//   take the rest of the file for the inside of that record. So while a record is streamed, each line that could start
//   another record is looked at.
// - In a sequence (RFC 7464), record separators take the place of line breaks in both of these.
// - The result must not depend on how the text arrived. A pause in a pipe is a reason to pass on what there is,
//   but only where a cut could have fallen anyway.
#include "engine/formats/json/json_cutter.hpp"

#include <algorithm>
#include <optional>

#include "engine/formats/json/json_reader.hpp"
#include "engine/formats/json/json_scanner.hpp"
#include "engine/formats/json/lines.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

constexpr std::size_t kLongLine = std::size_t{1} << 20;

class JsonCutter : public JsonScanner {
 public:
  JsonCutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes, Piece prototype)
      : JsonScanner(std::move(source), sizes, std::move(prototype)),
        is_decided_(prototype_.is_line_oriented || is_json5_),
        checker_(is_json5_ ? Syntax::json5 : Syntax::json) {}

 private:
  void cut(Flow flow) override {
    while (!cut_in_present_state(flow)) {
    }
  }

  // This step and those that it calls return false if the state has changed, so that the window must be looked at
  // again.
  bool cut_in_present_state(Flow flow) {
    if (!is_sequence_ && !text::trimmed(window()).empty())
      is_sequence_ = !is_json5_ && text::trimmed(window()).starts_with(kRecordSeparator);
    if (is_skipping_) return skip_broken_record();
    if (streamed_ == 0) return cut_records(flow);
    return cut_streamed_value(flow);
  }

  bool skip_broken_record() {
    const std::size_t line_end = prototype_.is_line_oriented ? window().find('\n') : std::string_view::npos;
    const std::size_t next_record = is_sequence() ? window().find(kRecordSeparator) : line_end;
    is_skipping_ = next_record == std::string_view::npos;
    const std::uint64_t end = is_skipping_ ? window_end() : window_start() + next_record + (is_sequence() ? 0 : 1);
    if (end > window_start()) emit(Piece::Type::rest, end);
    restart_scan();
    return is_skipping_;
  }

  bool is_sequence() const { return is_sequence_.value_or(false); }
  bool has_lines() const { return prototype_.is_line_oriented; }

  bool cut_records(Flow flow) {
    if (!is_decided_ && (flow != Flow::idle || has_new_line())) {
      prototype_.is_line_oriented = looks_line_oriented();
      is_decided_ = has_lines() || flow != Flow::idle;
    }
    const bool has_plain_lines = has_lines() && cut_without_scan(flow);
    if (flow == Flow::ended) {
      if (has_lines() && !has_plain_lines && !follow_nesting(window_end())) return false;
      finish();
      return true;
    }
    // A record of ordinary length will end at a line break, so it is never streamed.
    const auto can_wait = [&] { return has_lines() && window().size() <= std::max(sizes_.whole_value, kLongLine); };
    if (has_plain_lines && flow != Flow::idle && can_wait()) return true;
    if (!follow_nesting(window_end())) return false;
    if (flow != Flow::idle || may_cut_early()) emit_whole_children();
    if (can_wait() || levels_[0].boundary > window_start()) return true;
    if (has_lines() && context_ >= Context::block_comment) return true;
    // A first line that is too long to judge leaves the matter to what follows it.
    if (window_start() == prototype_.offset && window().find('\n') == std::string_view::npos)
      is_decided_ = has_lines() || is_json5_;
    open_large_values(window_end());
    return true;
  }

  bool cut_streamed_value(Flow flow) {
    std::uint64_t end = window_end();
    if (const std::size_t separator =
            is_sequence() ? window().find(kRecordSeparator, unseen()) : std::string_view::npos;
        separator != std::string_view::npos) {
      end = window_start() + separator;
      if (follow_nesting(end) && streamed_ > 0)
        abandon_record(end, "the text ends inside a value: the record is cut off");
      return false;
    }
    for (std::uint64_t from = scanned_; has_lines() && !is_sequence();) {
      const std::uint64_t line_feed = next_unindented_line(from);
      if (line_feed == window_end()) break;
      if (!follow_nesting(line_feed) || streamed_ == 0) return false;
      const std::optional<bool> is_cut_off = is_cut_off_at(line_feed - window_start());
      if (is_cut_off == true) {
        abandon_record(line_feed, "the line ends inside a value: the record is cut off");
        return false;
      }
      from = line_feed + 1;
      if (is_cut_off == false) continue;
      end = line_feed;
      break;
    }
    if (!follow_nesting(end) || streamed_ == 0) return false;
    emit_whole_children();
    if (flow == Flow::ended) {
      finish();
    } else {
      open_large_values(end);
    }
    return true;
  }

  // The next line feed that a record may follow, or the end of the window.
  std::uint64_t next_unindented_line(std::uint64_t from) const {
    const std::string_view text = window();
    std::size_t at = text.find('\n', from - window_start());
    while (at < text.size() - 1 && !starts_record(text[at + 1])) at = text.find('\n', at + 1);
    return window_start() + std::min(at, text.size());
  }

  // A record may go on over many lines. It is cut off only if it cannot be valid: if a value ends here and another
  // starts, or if that is so after the next line, which is a record by itself. Gives nothing if it must see more.
  std::optional<bool> is_cut_off_at(std::size_t line_feed) {
    if (context_ >= Context::line_comment) return false;
    const std::string_view rest = window().substr(line_feed + 1);
    const bool follows_value = text::trimmed(window().substr(0, line_feed)).empty()
                                   ? prototype_.follows == Piece::Follows::value
                                   : last_record_break(window().substr(0, line_feed + 2), line_feed) > 0;
    if (!rest.empty() && follows_value) return true;
    const std::string_view line = rest.substr(0, rest.find('\n'));
    const std::string_view later = text::trimmed(rest.substr(line.size()));
    if (later.empty() && !is_done()) return rest.size() < kLongLine ? std::nullopt : std::optional(false);
    return (later.empty() || starts_record(later[0])) && is_whole(line);
  }

  // Whether the line cannot be the end of a record.
  static bool is_open(std::string_view line) {
    line = text::trimmed(line);
    return line.empty() || text::is_one_of(line.back(), ",:[{");
  }
  // Whether the line is an unindented record by itself.
  bool is_whole(std::string_view line) { return !is_open(line) && !text::is_space(line[0]) && checker_.accepts(line); }

  bool has_new_line() const { return window().find('\n', unseen()) != std::string_view::npos; }
  // Where the part of the window starts that the scanner has not seen.
  std::size_t unseen() const { return std::max(scanned_, window_start()) - window_start(); }

  // The input has a record on each line if its first line is a whole record, or else if two lines in a row are.
  bool looks_line_oriented() {
    std::string_view text = text::trimmed(window());
    if (text.starts_with(kRecordSeparator)) return true;
    if (is_done() && text.find('\n') == std::string_view::npos) return false;
    bool follows_value = false;
    for (int line = 0; line < 4 && !text.empty(); ++line) {
      const std::string_view first = text.substr(0, text.find('\n'));
      if ((line == 0 || follows_value) && is_whole(first)) return true;
      if (line == 0 && text::trimmed(first).ends_with('[')) return false;
      if (!text::trimmed(first).empty()) follows_value = !is_open(first);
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

  bool cut_without_scan(Flow flow) {
    if (!is_sequence()) return cut_at_lines(flow);
    if (flow != Flow::ended) cut_at_separator();
    return true;
  }

  // Valid JSON has no separator in it, so the last one is a safe place.
  void cut_at_separator() {
    const std::size_t end = window().rfind(kRecordSeparator);
    if (end == 0 || end == std::string_view::npos) return;
    emit(Piece::Type::run, window_start() + end);
    restart_scan();
  }

  // A pause in the input must not split a bad line, or the result would depend on timing.
  bool may_cut_early() {
    if (levels_[0].boundary <= window_start()) return false;
    const std::string_view whole = window().substr(0, with_line_end(levels_[0].boundary) - window_start());
    if (has_lines() && !is_sequence() && whole.ends_with('\n')) return true;
    if (!checker_.accepts(whole)) return false;
    if (!is_decided_) prototype_.is_line_oriented = text::trimmed(whole).find('\n') == std::string_view::npos;
    is_decided_ = true;
    return true;
  }

  bool is_decided_;  // Whether the input is line-oriented is settled by its start, wherever the cuts fall.
  std::optional<bool> is_sequence_;  // The first character of the input settles this.
  JsonReader checker_;
};

}  // namespace

std::unique_ptr<PieceSource> make_json_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                              Piece prototype) {
  return std::make_unique<JsonCutter>(std::move(source), sizes, std::move(prototype));
}

}  // namespace barq::engine
