#include "engine/formats/json/log_reader.hpp"

#include <algorithm>

#include "engine/formats/format.hpp"
#include "engine/formats/json/format_hints.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"

namespace barq::engine {
namespace {

using text::ByteVector;

constexpr const char* kPartOfRecord = "the line has only a part of a record; in a log, each must be whole on one line";

const char* find_opener(const char* at, const char* end) {
  return text::find_first(at, end, [](ByteVector c) { return (c == '{') | (c == '['); });
}

// Whether text ends in `":` as a member's key does, and unlike `Get "http://host":`.
bool ends_in_key(std::string_view text) {
  if (!text.ends_with("\":") || text.ends_with("\\\":")) return false;
  const std::size_t quote = text.substr(0, text.size() - 2).rfind('"');
  if (quote == std::string_view::npos) return true;
  const std::string_view before = text::trimmed(text.substr(0, quote));
  const bool is_indented = text.substr(0, quote).ends_with("  ") || text.substr(0, quote).ends_with('\t');
  return before.empty() || is_indented || text::is_one_of(before.back(), ",{|");
}

// Whether a value after this text is the next member or item of a larger one.
bool continues_record(std::string_view before) {
  const std::string_view text = text::trimmed(before);
  return ends_in_key(text) || text.ends_with("},") || before.ends_with("],") || before.ends_with("\",");
}

// Whether text that no value has taken up is a line of an indented record, or the tail of a cut one.
bool shows_members(std::string_view rest) {
  rest = text::trimmed(rest);
  const std::size_t key_end = rest.find("\":");
  if (key_end == std::string_view::npos || !ends_in_key(rest.substr(0, key_end + 2))) return false;
  return rest.starts_with('"') || text::is_one_of(rest.back(), ",}]") ||
         rest.substr(0, key_end).find(",\"") != std::string_view::npos;
}

// Whether what follows a whole object shows that it is not all of its record, or that two records have run together.
bool shows_more_record(std::string_view after) {
  return after.starts_with("{\"") || after.find_first_not_of(",]} ") == std::string_view::npos;
}

}  // namespace

void LogReader::start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) {
  JsonReader::start(piece, outer, dialect, checks_all);
  markup_warning_.reset();
}

bool LogReader::read_unit(Tree& tree, bool build, Unit& unit) {
  const char* const piece_end = begin_ + piece_->text.size();
  for (; at_ < piece_end; at_ = next_line_) {
    unit.begin = offset_of(at_);
    end_ = text::find_first(at_, piece_end, [](ByteVector c) { return (c == '\n') | (c == '\r'); });
    next_line_ = std::min(end_ + (std::string_view(end_, piece_end).starts_with("\r\n") ? 2 : 1), piece_end);
    while (end_ > at_ && (text::is_space(end_[-1]) || end_[-1] == '\0')) --end_;
    const bool has_record = read_line(tree, build) != nullptr;
    warning_ = markup_warning_;  // Repairs get no warning in a log.
    if (!has_record && *at_ == '<' && xml_format().opens_document({at_, end_}, {})) {
      warn(unit.begin, "XML in a log is passed over; --format xml reads a document below a banner");
      markup_warning_ = warning_;
    }
    if (!has_record) continue;
    if (!dialect_->unpack.empty()) unpack(tree);
    at_ = next_line_;
    return true;
  }
  check_from_ = offset_of(at_);
  return false;
}

const char* LogReader::read_line(Tree& tree, bool build) {
  const char* untaken = at_;  // The text from here on follows the last whole value.
  for (const char* at = find_opener(at_, end_); at < end_; at = find_opener(at, end_)) {
    if (!may_open_value(at)) {
      ++at;
      continue;
    }
    const char* const opener = at;
    check_from_ = offset_of(opener);
    bool is_whole = false;
    at = try_value(opener, tree, build, is_whole);
    if (is_whole && at == end_ && !continues_record({at_, opener})) return opener;
    tree.clear(tree.scalars());
    if (!is_whole) continue;
    if (at == end_ || continues_record({untaken, opener})) throw Fault{offset_of(opener), kPartOfRecord};
    if (*opener == '{' && shows_more_record({at, end_})) throw Fault{offset_of(at), "unexpected text after a value"};
    if (is_only_colour_codes({at, end_})) throw Fault{offset_of(at), kColourCodes};
    untaken = at;
  }
  check_from_ = offset_of(end_);
  if (shows_members({untaken, end_})) throw Fault{offset_of(untaken), kPartOfRecord};
  return nullptr;
}

// Gives the position that reading has reached. Throws at a fault that is far enough in to show that a record was meant.
const char* LogReader::try_value(const char* opener, Tree& tree, bool build, bool& is_whole) {
  try {
    const char* const end = build ? build_record(opener, tree) : check_value(opener, tree);
    is_whole = true;
    return end;
  } catch (const Fault& fault) {
    const char* const stop = begin_ + fault.offset;
    const std::string_view taken(opener + 1, stop);
    const bool has_structure = taken.find_first_of(",\"[") != std::string_view::npos;
    const bool is_cut =
        stop == end_ || std::string_view(stop, end_).starts_with("/*") || fault.kind == Fault::Kind::too_deep;
    const bool was_meant = *opener == '{' || taken.find('{') != std::string_view::npos || (is_cut && has_structure);
    if (!was_meant) return stop;
    if (opener + 1 == end_ && opener == at_)
      throw Fault{fault.offset, "a log's record must be on one line; --format json reads a document below a banner"};
    if (stop == end_)
      throw Fault{fault.offset, "the line ends inside a value: the record is cut off", Fault::Kind::cut_off};
    throw;
  }
}

// Most lines have brackets in their text, and a failed try costs as much as reading many records.
bool LogReader::may_open_value(const char* opener) const {
  if (opener > at_ && opener[-1] == kEscape) return false;
  const std::string_view rest(text::skip_white_space(opener + 1, end_), end_);
  // An indented line that ends in a brace is from a stack trace.
  if (*opener == '{') return rest.empty() ? !text::is_space(*at_) : text::is_one_of(rest[0], "\"}\x1B");
  if (rest.empty()) return false;
  if (text::is_one_of(rest[0], "\"[]{")) return true;
  const auto starts_with = [&](std::string_view word) { return rest.starts_with(word); };
  constexpr std::string_view kWords[] = {"-", "true", "false", "null", "NaN", "Infinity"};
  if (!text::is_digit(rest[0]) && std::ranges::none_of(kWords, starts_with)) return false;
  const std::size_t next = rest.find_first_of("\"[]{");
  return next >= rest.size() - 1 || rest[next] != ']';
}

bool LogReader::recover(Fault& /*fault*/, Unit& unit) {
  warning_ = markup_warning_;
  at_ = next_line_;
  unit.end = offset_of(at_);
  return true;
}

void LogReader::skip_towards(std::size_t offset) {
  if (offset <= offset_of(at_)) return;
  const std::size_t line_feed = std::string_view(at_, begin_ + offset).rfind('\n');
  if (line_feed != std::string_view::npos) at_ += line_feed + 1;
}

LogReader::Verdict LogReader::judge(std::string_view line) {
  const Dialect lenient;
  const Piece piece{.is_last = true, .text = text::trimmed(line)};
  start(piece, nullptr, lenient, false);
  Tree none;
  try {
    const char* const record = read_line(none, false);
    return record == nullptr ? Verdict()
                             : Verdict{Verdict::Type::record, static_cast<std::size_t>(record - line.data())};
  } catch (const Fault&) {
    return {Verdict::Type::damaged};
  }
}

}  // namespace barq::engine
