#include "engine/sources/content.hpp"

#include "engine/formats/xml/markup.hpp"
#include "engine/sources/start_finder.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {
namespace {

using Evidence = StartFinder::Start::Evidence;

constexpr std::size_t kSample = 64 << 10;

// Without the comments and the white space at its start.
std::string_view past_comments(std::string_view text,
                               std::initializer_list<std::pair<std::string_view, std::string_view>> kinds) {
  for (bool has_passed = true; has_passed;) {
    text = text::trimmed(text);
    has_passed = false;
    for (const auto& [open, close] : kinds) {
      const std::size_t end = text.starts_with(open) ? text.find(close, open.size()) : std::string_view::npos;
      if (end == std::string_view::npos) continue;
      text.remove_prefix(end + close.size());
      has_passed = true;
    }
  }
  return text;
}

// It is if reading gets past a first key or item. Damage after that is an error.
bool is_json(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of('\0'), text.size()));
  text = past_comments(text, {{"//", "\n"}, {"/*", "*/"}});
  if (text.empty() || !text::is_one_of(text[0], "{[\x1E")) return false;
  const std::string padded = std::string(text).append(kPadding, '\0');
  const std::optional<std::size_t> fault = JsonReader().find_fault({padded.data(), text.size()});
  if (!fault) return true;
  const std::string_view sound = text.substr(0, *fault);
  return sound.find_first_of(":,") != std::string_view::npos ||
         (*fault == text.size() && sound.find('"') != std::string_view::npos);
}

bool is_xml(std::string_view text) {
  if (text::trimmed(text).starts_with("<?xml")) return true;
  text = past_comments(text, {{"<!--", "-->"}});
  if (starts_as_html(text)) return false;
  if (text.starts_with("<!DOCTYPE")) return true;
  // A tag with a name and then its end or an attribute, unlike `<VirtualHost *:80>`.
  const char* const end = text.data() + text.size();
  const char* const name_end = text.starts_with('<') ? text::skip_xml_name(text.data() + 1, end) : text.data();
  const std::string_view rest = text::trimmed({name_end, end});
  const std::string_view after_name = text::trimmed({text::skip_xml_name(rest.data(), rest.data() + rest.size()), end});
  return name_end - text.data() > 1 && (rest.starts_with('>') || rest.starts_with("/>") || after_name.starts_with('='));
}

bool has_log_object(std::string_view text) {
  LogReader reader;
  for (std::size_t at = 0; (at = text.find('{', at)) != std::string_view::npos;) {
    const std::size_t start = text.find_last_of("\r\n", at) + 1;
    at = std::min(text.find_first_of("\r\n", at), text.size());
    const std::string line = std::string(text.substr(start, at - start)).append(kPadding, '\0');
    const LogReader::Verdict verdict = reader.judge({line.data(), at - start});
    if (verdict.type == LogReader::Verdict::Type::record && line.find('"', verdict.record_start) != std::string::npos)
      return true;
  }
  return false;
}

}  // namespace

std::optional<Format> format_by_content(std::string_view head, bool has_ended, Trust trust) {
  const std::size_t enough = trust == Trust::as_log ? StartFinder::kMostHeld : kSample;
  if (head.size() < enough && !has_ended) return std::nullopt;
  head = head.substr(0, enough);
  const StartFinder::Start start = *StartFinder(Format::automatic, true).find(head, true);
  if (start.evidence == Evidence::log_with_stamps) return Format::log;
  const std::string_view document = head.substr(start.offset, kSample);
  if (start.evidence == Evidence::document &&
      (start.offset == 0 || head.starts_with("HTTP/") || head.starts_with(")]}'"))) {
    if (start.format == Format::xml ? is_xml(document) : is_json(document)) return start.format;
  }
  // Among plain lines, any line that ends in an object will do.
  return trust == Trust::as_log && has_log_object(head) ? Format::log : Format::automatic;
}

}  // namespace barq::engine
