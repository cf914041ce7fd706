#include "engine/formats/json/json_scanner.hpp"

#include <algorithm>
#include <bit>

#include "engine/base/unreachable.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

// Each bit becomes the parity of the bits up to it.
std::uint64_t running_parity(std::uint64_t bits) {
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

}  // namespace

Cutter::Stop JsonScanner::scan(std::uint64_t end) {
  constexpr std::size_t kBatch = 32;
  stop_ = {};
  NestingMasks masks[kBatch];
  for (std::uint64_t skimmed = 0; scanned_ < end;) {
    if (scanned_ >= skimmed) skimmed = skim(end);
    const std::size_t blocks = std::min<std::size_t>((end - scanned_) / 64, kBatch);
    kernels().mark_nesting(pointer(scanned_), blocks, masks);
    for (std::size_t block = 0; block < std::max<std::size_t>(blocks, 1); ++block) {
      const std::uint64_t block_end = std::min(scanned_ + 64, end);
      if (blocks == 0 || !scan_block(masks[block])) scan_bytes(block_end);
      if (stop_.reason != Stop::Reason::end_of_text) return stop_;
    }
  }
  return stop_;
}

// May move on to the end of a whole child. Gives the offset from which another try is worthwhile.
std::uint64_t JsonScanner::skim(std::uint64_t end) {
  if (!may_skim() || context_ > Context::string || is_json5_) return scanned_;
  const std::uint64_t start = scanned_;
  const Skim found = kernels().wide->skim_json(pointer(start), end - start, depth(), context_ == Context::string);
  // In a container, it is the comma that sets the boundary.
  const std::uint64_t child_end = start + found.last_end;
  if (found.last_end > 0 && child_end < end && (streamed_ == 0 || *pointer(child_end) == ',')) skip_to(child_end);
  return start + found.stop + 64;
}

// Declines a block with a comment or a broken string in it, the space between records, and all JSON5.
bool JsonScanner::scan_block(const NestingMasks& masks) {
  if (context_ > Context::escape || levels_.size() == 1 || is_json5_) return false;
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

void JsonScanner::scan_bytes(std::uint64_t end) {
  for (; scanned_ < end; ++scanned_) {
    const char c = *pointer(scanned_);
    if (c == '\n' && context_ >= Context::block_comment && !may_pass_line_in_comment()) return;
    const Context before = std::exchange(context_, after(context_, c));
    if (context_ != Context::plain || (before != Context::plain && before != Context::slash)) continue;
    const bool ends_record = c == '\n' || (text::is_space(c) && !prototype_.is_line_oriented) ||
                             (c == '\0' && levels_[0].boundary == scanned_);
    if (levels_.size() == 1 && ends_record) levels_[0].boundary = scanned_ + 1;
    if (text::is_one_of(c, ",[]{}") && !note(c, scanned_)) return;
  }
}

// Whether the scan may go on past a line break inside a block comment. If not, this records why the scan stops.
bool JsonScanner::may_pass_line_in_comment() {
  if (!prototype_.is_line_oriented) return true;
  switch (stray_comments_.judge(window().substr(scanned_ - window_start()), scanned_, is_done())) {
    case StrayComments::Verdict::comment: return true;
    case StrayComments::Verdict::stray: stop_.reason = Stop::Reason::stray_comment; break;
    case StrayComments::Verdict::undecided: stop_.reason = Stop::Reason::needs_more_text; break;
  }
  return false;
}

Cutter::Context JsonScanner::after(Context context, char c) const {
  using enum Context;
  switch (context) {
    case slash:
      if (c == '/' || c == '*') return c == '/' ? line_comment : block_comment;
      [[fallthrough]];
    case plain:
      if (c == '"') return string;
      if (c == '\'' && is_json5_) return single_string;
      return c == '/' ? slash : plain;
    // Except in JSON5, a string cannot span lines, so a lost quote spoils one line only.
    case string:
      if (c == '"' || (c == '\n' && !is_json5_)) return plain;
      return c == '\\' ? escape : string;
    case escape: return c == '\n' && !is_json5_ ? plain : string;
    case single_string:
      if (c == '\'') return plain;
      return c == '\\' ? single_escape : single_string;
    case single_escape: return single_string;
    case line_comment: return c == '\n' || c == '\r' ? plain : line_comment;
    case block_star:
      if (c == '/') return plain;
      [[fallthrough]];
    case block_comment: return c == '*' ? block_star : block_comment;
  }
  unreachable();
}

// Takes a bracket or comma. Returns false to stop the scan.
bool JsonScanner::note(char c, std::uint64_t offset) {
  if (c == ',') {
    if (levels_.size() > 1) levels_.back().boundary = offset + 1;
  } else if (c == '{' || c == '[') {
    if (levels_.size() > kMaxDepth) stop_ = {Stop::Reason::too_deep, offset, offset};
    levels_.push_back({0, offset + 1, offset + 1});
  } else if (levels_.size() == streamed_ + 1 && streamed_ > 0) {
    stop_ = {Stop::Reason::streamed_value_closes, offset, offset + 1};
  } else if (levels_.size() > 1) {
    levels_.pop_back();
    if (levels_.size() == 1) levels_[0].boundary = offset + 1;
  }
  return stop_.reason == Stop::Reason::end_of_text;
}

}  // namespace barq::engine
