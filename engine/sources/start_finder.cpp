#include "engine/sources/start_finder.hpp"

#include <algorithm>

#include "engine/sources/fences.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

using Evidence = StartFinder::Start::Evidence;

constexpr std::string_view kGuard = ")]}'";  // Keeps a browser from running the JSON as a script.
constexpr std::string_view kStatusLine = "HTTP/";

std::size_t find_line_end(std::string_view text, std::size_t from) {
  const char* const end = std::find_if(text.begin() + from, text.end(), [](char c) { return c == '\n' || c == '\r'; });
  return end == text.end() ? std::string_view::npos : static_cast<std::size_t>(end - text.begin());
}

}  // namespace

std::optional<StartFinder::Start> StartFinder::find(std::string_view text, bool has_ended) {
  // Two characters mostly settle it, which spares a folder of small files the search for each first line's end.
  if (const DocumentFormat* format = has_seen_text_ ? nullptr : format_opened_by(text.substr(0, 2), false))
    return start_of_document(*format, {});
  while (!must_drop()) {
    const std::string_view held = text.substr(judged_, kMostHeld);
    const std::size_t line_end = find_line_end(held, searched_ - judged_);
    const bool is_whole = line_end != std::string_view::npos || has_ended || held.size() == kMostHeld;
    const std::string_view line = without_leading_blanks(held.substr(0, line_end));
    if (held.empty() && has_ended) return start_without_document(text);
    // The first record of a slow stream must not wait for its line to end.
    if (const DocumentFormat* format = has_seen_text_ ? nullptr : format_opened_by(line, is_whole))
      return start_of_document(*format, {});
    const bool may_split_crlf = line_end != std::string_view::npos && judged_ + line_end + 1 == text.size() &&
                                held[line_end] == '\r' && !has_ended;
    if (!is_whole || may_split_crlf) {
      searched_ = judged_ + std::min(line_end, held.size());
      return std::nullopt;
    }
    note_yaml(held.substr(0, line_end));
    std::size_t size = line_end == std::string_view::npos
                           ? held.size()
                           : line_end + (text.substr(judged_ + line_end).starts_with("\r\n") ? 2 : 1);
    if (line.starts_with(kGuard) && !without_leading_blanks(line.substr(kGuard.size())).empty()) {
      size = static_cast<std::size_t>(line.data() - held.data()) + kGuard.size();
      has_seen_text_ = true;
    } else if (auto start = judge_line(text::trimmed(line))) {
      return start;
    } else if (line_end == std::string_view::npos && size == kMostHeld && !line.empty()) {
      return start_without_document(text);
    }
    judged_ += size;
    searched_ = judged_;
  }
  if (first_log_record_ || std::ranges::any_of(first_damage_, [](auto first) { return first.has_value(); }))
    return start_without_document(text);
  return std::nullopt;
}

// YAML shows in a key alone with an indented line below it. The objects in such text are not the records of a log.
void StartFinder::note_yaml(std::string_view line) {
  has_yaml_block_ = has_yaml_block_ || (follows_lone_key_ && line.starts_with("  "));
  line = text::trimmed(line);
  follows_lone_key_ = line.ends_with(':') && line.find(' ') == std::string_view::npos;
}

std::size_t StartFinder::drop() {
  has_dropped_ = true;
  searched_ = 0;
  return std::exchange(judged_, 0);
}

std::optional<StartFinder::Start> StartFinder::judge_line(std::string_view line) {
  const bool is_envelope = is_in_envelope(line);
  if (line.empty()) return std::nullopt;
  if (const DocumentFormat* format = is_envelope ? nullptr : format_opened_by(line, true))
    return start_of_document(*format, line);
  std::optional<Start> start;
  for (const DocumentFormat* format : all_formats()) {
    const bool is_candidate = expected_.format != nullptr ? format == expected_.format : format->is_standard();
    if (is_candidate && !is_envelope && !start) start = judge_text(*format, line);
  }
  has_seen_text_ = true;
  return start;
}

// The envelope of a document is HTTP headers, the guard, a fence, or code of another language in a fence. Its lines are
// plain whatever they hold.
bool StartFinder::is_in_envelope(std::string_view line) {
  if (is_in_headers_) {
    is_in_headers_ = !line.empty() && line != "<";
    return true;
  }
  // curl -v marks the lines of the response, and tells of data as in `{ [7 bytes data]`.
  is_in_headers_ = line.starts_with(kStatusLine) || line.starts_with("< HTTP/");
  has_seen_headers_ = has_seen_headers_ || is_in_headers_ || line == kGuard;
  if (is_in_headers_ || line == kGuard || (has_seen_text_ && line.ends_with(" bytes data]"))) return true;
  if (const auto info = fence_info(line)) {
    fence_ = fence_ ? std::nullopt : info;
    // Prose about a document may quote bits of it.
    first_damage_ = {};
    first_log_record_.reset();
    return true;
  }
  return fence_ && !may_hold_document(*fence_);
}

std::optional<StartFinder::Start> StartFinder::judge_text(const DocumentFormat& format, std::string_view line) {
  const auto remember = [&](std::optional<std::size_t>& first) { first = first.value_or(judged_); };
  std::optional<std::size_t>& damage = first_damage_[format.traits.number];
  const LineKind kind = format.classify_line(line);
  if ((kind == LineKind::stamped_record || kind == LineKind::stamped_damage) && may_be_log())
    return Start{&log_format(), 0, Evidence::log_with_stamps};
  switch (kind) {
    case LineKind::plain: break;
    case LineKind::whole_records:
    case LineKind::sound_so_far: {
      // Scalars are records, but text above them could as well be a broken one.
      const bool is_enveloped = fence_ || has_dropped_ || has_seen_headers_;
      return Start{&format, is_enveloped ? damage.value_or(judged_) : 0, Evidence::none, fence_};
    }
    case LineKind::damaged:
    case LineKind::stamped_damage: remember(damage); break;
    case LineKind::log_array: has_log_array_ = true; break;
    case LineKind::log_record:
    case LineKind::stamped_record:
      if (first_log_record_ && may_be_log() && !has_yaml_block_) return Start{&log_format(), 0, Evidence::log};
      remember(has_yaml_block_ ? damage : first_log_record_);
      break;
  }
  return std::nullopt;
}

// Gives null if no document starts here, or if it takes more of the line to tell.
const DocumentFormat* StartFinder::format_opened_by(std::string_view line, bool is_whole) const {
  for (const DocumentFormat* format : all_formats()) {
    if (!format->is_standard() || !format->opens_document(line, {is_whole, has_seen_text_, expected_.has_lines}))
      continue;
    if (expected_.format == nullptr || expected_.format == format) return format;
    // At the very start, the expected reader can tell the user that the format is another. But a user who names the
    // format may have a banner in angle brackets above the records.
    const bool is_banner = has_seen_text_ || (expected_.is_from_user && line.starts_with('<'));
    return is_banner ? nullptr : expected_.format;
  }
  return nullptr;
}

StartFinder::Start StartFinder::start_of_document(const DocumentFormat& format, std::string_view line) const {
  if (!has_seen_text_) return {&format, 0, Evidence::document};
  std::optional<std::size_t> first = first_damage_[format.traits.number];
  // Records of one line each go on from a line with text and a record. A larger document does not.
  if (first_log_record_ && format.classify_line(line) == LineKind::whole_records) {
    if (may_be_log() && !expected_.has_lines) return {&log_format(), 0, Evidence::log};
    first = std::min(first.value_or(judged_), *first_log_record_);
  }
  return {&format, first.value_or(judged_), first ? Evidence::none : Evidence::document, fence_};
}

StartFinder::Start StartFinder::start_without_document(std::string_view text) const {
  const DocumentFormat& log = log_format();
  if (may_be_log() && (first_log_record_ || has_log_array_) && !first_damage_[log.standard().traits.number] &&
      !has_yaml_block_)
    return {&log, 0, first_log_record_ ? Evidence::log : Evidence::none};
  return {expected_.format != nullptr ? expected_.format : &format_by_first_character(text)};
}

bool starts_as_response(std::string_view text) { return text.starts_with(kStatusLine) || text.starts_with(kGuard); }

const DocumentFormat& format_by_first_character(std::string_view text) {
  return text::trimmed(text).starts_with('<') ? xml_format() : json_format();
}

}  // namespace barq::engine
