#include "engine/formats/json/json_detection.hpp"

#include <algorithm>

#include "engine/formats/json/lines.hpp"
#include "engine/formats/json/log_reader.hpp"
#include "engine/text/ascii.hpp"

namespace barq::engine {
namespace {

bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

// A copy of a text, with the padding that readers need.
class PaddedText {
 public:
  explicit PaddedText(std::string_view text) : bytes_(std::string(text).append(kPadding, '\0')) {}
  std::string_view view() const { return {bytes_.data(), bytes_.size() - kPadding}; }

 private:
  std::string bytes_;
};

std::optional<std::size_t> find_json_fault(std::string_view text) {
  return JsonReader().find_fault(PaddedText(text).view());
}
bool is_whole_records(std::string_view text) { return JsonReader().accepts(PaddedText(text).view()); }
LogReader::Verdict judge_log_line(std::string_view line) { return LogReader().judge(PaddedText(line).view()); }

// Whether the text before a record has a time stamp, or the bar that follows a service's name.
bool has_stamp(std::string_view prefix) {
  for (std::size_t colon = prefix.find(':', 1); colon != std::string_view::npos && colon + 1 < prefix.size();
       colon = prefix.find(':', colon + 1)) {
    if (text::is_digit(prefix[colon - 1]) && text::is_digit(prefix[colon + 1])) return true;
  }
  return has(prefix, "|") || (prefix.size() > 4 && std::ranges::all_of(prefix.substr(0, 4), text::is_digit));
}

// Whether a line that a log would pass over is the tail of a record whose start is lost.
bool ends_json(std::string_view line) {
  return (line.ends_with('}') && !has(line, "{")) || (line.ends_with(']') && !has(line, "["));
}

// A bracket opens no array if it is a tag with text after it, as in `[INFO] ready` or `[1/3] {"n": 1}`.
bool opens_array(std::string_view line, LineContext context) {
  constexpr std::size_t kLongestTag = 200;
  const std::string_view inside = without_leading_blanks(line.substr(1));
  if (!inside.empty() && text::is_one_of(inside[0], "\"[]{")) return true;
  const std::string_view tag = line.substr(0, kLongestTag);
  const std::size_t first_end = std::min({tag.find_first_of(",]"), tag.find("//"), tag.find("/*")});
  if (first_end != std::string_view::npos && !find_json_fault(tag.substr(1, first_end - 1))) {
    if (tag[first_end] != ']' || (context.expects_lines && !context.follows_text)) return true;
    // This is an array of one number, or a process's number as in `[812] ready`.
    const std::string_view after = text::trimmed(line.substr(first_end + 1));
    if (after.empty() || text::is_one_of(after[0], "\"/[{")) return context.is_whole || !after.empty();
    return context.is_whole && is_whole_records(line);
  }
  const std::size_t close = tag.find(']');
  if (close == std::string_view::npos) return context.is_whole || tag.size() == kLongestTag;
  return context.is_whole && text::trimmed(line.substr(close + 1)).empty();
}

LineKind classify_log_line(std::string_view line) {
  const LogReader::Verdict verdict = judge_log_line(line);
  if (verdict.type == LogReader::Verdict::Type::plain)
    return line.starts_with('"') || ends_json(line) ? LineKind::damaged : LineKind::plain;
  if (verdict.type == LogReader::Verdict::Type::damaged) {
    const std::string_view prefix = line.substr(0, line.find('{'));
    if (has_stamp(prefix) && has(line, "{\"") && !has(prefix, "\"")) return LineKind::stamped_damage;
    // A brace alone is from quoted source code. If it does open a record, the next lines show that.
    return !line.ends_with('{') || has(line, "{\"") || has(line, "\":") ? LineKind::damaged : LineKind::plain;
  }
  const std::string_view record = line.substr(verdict.record_start);
  if (!has(record, "\"") || !has(record, "{")) return record.size() > 2 ? LineKind::log_array : LineKind::plain;
  return has_stamp(line.substr(0, verdict.record_start)) ? LineKind::stamped_record : LineKind::log_record;
}

}  // namespace

bool opens_json(std::string_view line, LineContext context) {
  return line.starts_with('{') || line.starts_with(kRecordSeparator) || line.starts_with("//") ||
         line.starts_with("/*") || (line.starts_with('"') && !context.follows_text) ||
         (line.starts_with('[') && opens_array(line, context));
}

LineKind classify_json_line(std::string_view line) {
  if (find_json_fault(line).value_or(line.size()) < line.size()) return classify_log_line(line);
  return is_whole_records(line) ? LineKind::whole_records : LineKind::sound_so_far;
}

// Reading must get past a first key or item. Damage after that is an error in a file of JSON.
bool is_plausible_json(std::string_view head) {
  head.remove_prefix(std::min(head.find_first_not_of('\0'), head.size()));
  head = without_leading_comments(head, {{"//", "\n"}, {"/*", "*/"}});
  if (head.empty() || !text::is_one_of(head[0], "{[\x1E")) return false;
  const std::optional<std::size_t> fault = find_json_fault(head);
  if (!fault) return true;
  const std::string_view sound = head.substr(0, *fault);
  return sound.find_first_of(":,") != std::string_view::npos || (*fault == head.size() && has(sound, "\""));
}

// Among plain lines, any line that ends in an object will do.
bool is_plausible_log(std::string_view head) {
  for (std::size_t at = 0; (at = head.find('{', at)) != std::string_view::npos;) {
    const std::size_t start = head.find_last_of("\r\n", at) + 1;
    at = std::min(head.find_first_of("\r\n", at), head.size());
    const std::string_view line = head.substr(start, at - start);
    const LogReader::Verdict verdict = judge_log_line(line);
    if (verdict.type == LogReader::Verdict::Type::record && has(line.substr(verdict.record_start), "\"")) return true;
  }
  return false;
}

}  // namespace barq::engine
