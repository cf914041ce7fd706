#include "engine/sources/start_finder.hpp"

#include <algorithm>

#include "engine/formats/json/format_hints.hpp"
#include "engine/formats/json/lines.hpp"
#include "engine/sources/fences.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

using Evidence = StartFinder::Start::Evidence;
using LineType = LogReader::Verdict::Type;

constexpr std::size_t kNone = std::string_view::npos;
constexpr std::string_view kGuard = ")]}'";  // Keeps a browser from running the JSON as a script.

std::string_view without_blanks(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(std::string_view(" \t\0", 3)), text.size()));
    if (!text.starts_with(text::kByteOrderMark)) return text;
    text.remove_prefix(text::kByteOrderMark.size());
  }
}

bool has(std::string_view text, std::string_view part) { return text.find(part) != kNone; }

std::size_t find_line_end(std::string_view text, std::size_t from) {
  const char* const end = std::find_if(text.begin() + from, text.end(), [](char c) { return c == '\n' || c == '\r'; });
  return end == text.end() ? kNone : static_cast<std::size_t>(end - text.begin());
}

// A time stamp, or the bar after a service's name.
bool has_stamp(std::string_view prefix) {
  for (std::size_t colon = prefix.find(':', 1); colon != kNone && colon + 1 < prefix.size();
       colon = prefix.find(':', colon + 1)) {
    if (text::is_digit(prefix[colon - 1]) && text::is_digit(prefix[colon + 1])) return true;
  }
  return has(prefix, "|") || (prefix.size() > 4 && std::ranges::all_of(prefix.substr(0, 4), text::is_digit));
}

// The tail of a record whose start is lost, beyond what a log would take for one.
bool ends_json(std::string_view line) {
  return (line.ends_with('}') && !has(line, "{")) || (line.ends_with(']') && !has(line, "["));
}

bool ends_xml(std::string_view line) {
  return has(line, "</") || has(line, "/>") || has(line, "<?xml") || line.ends_with("\">");
}

}  // namespace

std::optional<StartFinder::Start> StartFinder::find(std::string_view text, bool has_ended) {
  // A folder of small files asks this for each of them.
  const bool starts_at_once = text.starts_with('{') || text.starts_with("[{") || text.starts_with("<?xml");
  if (const auto format = starts_at_once && !has_seen_text_ ? document_format(text, false) : std::nullopt)
    return start_of_document(*format, {});
  while (!must_drop()) {
    const std::string_view held = text.substr(judged_, kMostHeld);
    const std::size_t line_end = find_line_end(held, searched_ - judged_);
    const bool is_whole = line_end != kNone || has_ended || held.size() == kMostHeld;
    const std::string_view line = without_blanks(held.substr(0, line_end));
    if (held.empty() && has_ended) return start_without_document(text);
    // The first record of a slow stream must not wait for its line to end.
    if (const auto format = has_seen_text_ ? std::nullopt : document_format(line, is_whole))
      return start_of_document(*format, {});
    const bool may_split_crlf =
        line_end != kNone && judged_ + line_end + 1 == text.size() && held[line_end] == '\r' && !has_ended;
    if (!is_whole || may_split_crlf) {
      searched_ = judged_ + std::min(line_end, held.size());
      return std::nullopt;
    }
    note_yaml(held.substr(0, line_end));
    std::size_t size =
        line_end == kNone ? held.size() : line_end + (text.substr(judged_ + line_end).starts_with("\r\n") ? 2 : 1);
    if (line.starts_with(kGuard) && !without_blanks(line.substr(kGuard.size())).empty()) {
      size = static_cast<std::size_t>(line.data() - held.data()) + kGuard.size();
      has_seen_text_ = true;
    } else if (auto start = judge_line(text::trimmed(line))) {
      return start;
    } else if (line_end == kNone && size == kMostHeld && !line.empty()) {
      return start_without_document(text);
    }
    judged_ += size;
    searched_ = judged_;
  }
  if (damaged_json_ || damaged_xml_ || log_object_) return start_without_document(text);
  return std::nullopt;
}

// A key alone, and an indented line below it. The objects in such text are not the records of a log.
void StartFinder::note_yaml(std::string_view line) {
  has_yaml_block_ = has_yaml_block_ || (follows_lone_key_ && line.starts_with("  "));
  line = text::trimmed(line);
  follows_lone_key_ = line.ends_with(':') && !has(line, " ");
}

std::size_t StartFinder::drop() {
  has_dropped_ = true;
  searched_ = 0;
  return std::exchange(judged_, 0);
}

std::optional<StartFinder::Start> StartFinder::judge_line(std::string_view line) {
  const bool is_envelope = is_in_envelope(line);
  if (line.empty()) return std::nullopt;
  const auto format = is_envelope ? std::nullopt : document_format(line, true);
  if (format) return start_of_document(*format, line);
  std::optional<Start> start = is_envelope ? std::nullopt : judge_text(line);
  has_seen_text_ = true;
  return start;
}

// HTTP headers, the guard, a fence, or code of another language in one. These are plain whatever they hold.
bool StartFinder::is_in_envelope(std::string_view line) {
  if (is_in_headers_) {
    is_in_headers_ = !line.empty() && line != "<";
    return true;
  }
  // curl -v marks the lines of the response, and tells of data as in `{ [7 bytes data]`.
  is_in_headers_ = line.starts_with("HTTP/") || line.starts_with("< HTTP/");
  has_seen_headers_ = has_seen_headers_ || is_in_headers_ || line == kGuard;
  if (is_in_headers_ || line == kGuard || (has_seen_text_ && line.ends_with(" bytes data]"))) return true;
  if (const auto info = fence_info(line)) {
    fence_ = fence_ ? std::nullopt : info;
    // Prose about a document may quote bits of it.
    damaged_json_ = damaged_xml_ = log_object_ = std::nullopt;
    return true;
  }
  return fence_ && !fence_->empty() && *fence_ != "json" && *fence_ != "xml";
}

std::optional<StartFinder::Start> StartFinder::judge_text(std::string_view line) {
  const auto remember = [&](std::optional<std::size_t>& first) { first = first.value_or(judged_); };
  if (expected_ != Format::json && expected_ != Format::json_lines && ends_xml(line)) remember(damaged_xml_);
  if (expected_ == Format::xml) return std::nullopt;
  // Scalars are records, but text above them could as well be a broken one.
  if (json_.find_fault(padded(line)).value_or(line.size()) == line.size()) {
    const bool is_enveloped = fence_ || has_dropped_ || has_seen_headers_;
    return Start{json_kind(), is_enveloped ? damaged_json_.value_or(judged_) : 0, Evidence::none, fence_};
  }
  const LogReader::Verdict verdict = log_.judge(padded(line));
  const std::string_view prefix =
      line.substr(0, verdict.type == LineType::record ? verdict.record_start : line.find('{'));
  const bool is_stamped = may_choose_log_ && has_stamp(prefix);
  if (verdict.type == LineType::damaged) {
    if (is_stamped && has(line, "{\"") && !has(prefix, "\"")) return Start{Format::log, 0, Evidence::log_with_stamps};
    // A brace alone is from quoted source code. If it does open a record, the next lines show that.
    if (!line.ends_with('{') || has(line, "{\"") || has(line, "\":")) remember(damaged_json_);
  } else if (verdict.type == LineType::plain) {
    if (line.starts_with('"') || ends_json(line)) remember(damaged_json_);
  } else if (!has(line.substr(verdict.record_start), "\"") || !has(line.substr(verdict.record_start), "{")) {
    has_log_array_ = has_log_array_ || line.size() - verdict.record_start > 2;
  } else if (!is_stamped && has_yaml_block_) {
    remember(damaged_json_);
  } else if (is_stamped || (may_choose_log_ && log_object_)) {
    return Start{Format::log, 0, is_stamped ? Evidence::log_with_stamps : Evidence::log};
  } else {
    remember(log_object_);
  }
  return std::nullopt;
}

// The format of the document that starts like this, if one does. With only part of a line, it may not know yet.
std::optional<Format> StartFinder::document_format(std::string_view start, bool is_whole_line) {
  if (start.empty()) return std::nullopt;
  const bool is_markup = starts_markup(start);
  const bool is_json = start[0] == '{' || start[0] == kRecordSeparator || start.starts_with("//") ||
                       start.starts_with("/*") || (start[0] == '"' && !has_seen_text_) ||
                       (start[0] == '[' && opens_array(start, is_whole_line));
  if (!is_markup && !is_json) return std::nullopt;
  if (expected_ == Format::automatic) return is_markup ? Format::xml : Format::json;
  // A user who asks for JSON may have text in angle brackets above it.
  if (is_markup && expected_ != Format::xml && !may_choose_log_) return std::nullopt;
  // At the very start, the reader can tell the user that the format is the other one.
  return !has_seen_text_ || is_markup == (expected_ == Format::xml) ? std::optional(expected_) : std::nullopt;
}

// It does not if the bracket is a tag with text after it, as in `[INFO] ready` or `[1/3] {"n": 1}`.
bool StartFinder::opens_array(std::string_view start, bool is_whole_line) {
  constexpr std::size_t kLongestTag = 200;
  const std::string_view inside = without_blanks(start.substr(1));
  if (!inside.empty() && text::is_one_of(inside[0], "\"[]{")) return true;
  const std::string_view tag = start.substr(0, kLongestTag);
  const std::size_t first_end = std::min({tag.find_first_of(",]"), tag.find("//"), tag.find("/*")});
  if (first_end != kNone && !json_.find_fault(padded(tag.substr(1, first_end - 1)))) {
    if (tag[first_end] != ']' || (expected_ == Format::json_lines && !has_seen_text_)) return true;
    // An array of one number, or a process's number as in `[812] ready`.
    const std::string_view after = text::trimmed(start.substr(first_end + 1));
    if (after.empty() || text::is_one_of(after[0], "\"/[{")) return is_whole_line || !after.empty();
    return is_whole_line && json_.accepts(padded(start));
  }
  const std::size_t close = tag.find(']');
  if (close == kNone) return is_whole_line || tag.size() == kLongestTag;
  return is_whole_line && text::trimmed(start.substr(close + 1)).empty();
}

StartFinder::Start StartFinder::start_of_document(Format format, std::string_view line) {
  if (!has_seen_text_) return {format, 0, Evidence::document};
  std::optional<std::size_t> first = format == Format::xml ? damaged_xml_ : damaged_json_;
  // Records of one line each go on from a line with text and a record. A larger document does not.
  if (log_object_ && format != Format::xml && json_.accepts(padded(line))) {
    if (may_choose_log_ && format != Format::json_lines) return {Format::log, 0, Evidence::log};
    first = std::min(first.value_or(judged_), *log_object_);
  }
  return {format, first.value_or(judged_), first ? Evidence::none : Evidence::document, fence_};
}

StartFinder::Start StartFinder::start_without_document(std::string_view text) const {
  if (may_choose_log_ && (log_object_ || has_log_array_) && !damaged_json_ && !has_yaml_block_)
    return {Format::log, 0, log_object_ ? Evidence::log : Evidence::none};
  if (expected_ != Format::automatic) return {expected_};
  return {text::trimmed(text).starts_with('<') ? Format::xml : Format::json};
}

std::string_view StartFinder::padded(std::string_view text) {
  padded_.assign(text).append(kPadding, '\0');
  return {padded_.data(), text.size()};
}

}  // namespace barq::engine
