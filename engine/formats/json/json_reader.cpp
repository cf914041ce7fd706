// What lies around JSON values: records, the children of a streamed value, and going on after a fault.
#include "engine/formats/json/json_reader.hpp"

#include <algorithm>

#include "engine/formats/json/lines.hpp"
#include "engine/simd/kernels.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {

using Follows = Piece::Follows;

namespace {

const char* skip_blanks(const char* at, const char* end) {
  while (at < end && (*at == ' ' || *at == '\t' || *at == '\r')) ++at;
  return at;
}

}  // namespace

void JsonReader::start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) {
  Reader::start(piece, outer, dialect, checks_all);
  follows_ = piece.follows;
  record_start_ = end_;
  single_lines_until_ = begin_;
  unclosed_from_ = end_;
  line_end_ = '\0';
  deepest_ = kMaxDepth - (outer == nullptr ? 0 : outer->depth);
  sound_.start(deepest_ > 2 * kMostCheckedDepth);
}

const char* JsonReader::past_line(const char* at) {
  if (line_end_ == '\0')
    line_end_ = dialect_->is_format_1 || piece_->text.find('\n') != std::string_view::npos ? '\n' : '\r';
  at = std::find(at, end_, line_end_);
  return at == end_ ? end_ : at + 1;
}

bool JsonReader::read_unit(Tree& tree, bool build, Unit& unit) {
  const bool is_found = outer_ == nullptr ? read_record(tree, build, unit) : read_child(tree, build, unit);
  if (!dialect_->unpack.empty()) unpack(tree);
  return is_found;
}

void JsonReader::finish_partial(Tree& tree) {
  Reader::finish_partial(tree);
  try {
    unpack(tree);
  } catch (const Fault&) {
    tree.clear(tree.scalars());  // The unit is past a limit, and has a fault to report already.
  }
}

void JsonReader::rewind(const Unit& unit) {
  Reader::rewind(unit);
  follows_ = Follows::opening;
}

// Files that were joined leave their byte-order marks between records, and a crash leaves NULs.
const char* JsonReader::skip_between_records(const char* at) {
  for (at = skip_space(at); at < end_; at = skip_space(at)) {
    if (*at == kRecordSeparator) {
      follows_separator_ = !dialect_->is_format_1;
      ++at;
    } else if (!dialect_->strict && std::string_view(at, end_).starts_with(text::kByteOrderMark)) {
      at += text::kByteOrderMark.size();
    } else if (*at == '\0' && repairs(at, "a run of NUL bytes", " between records is passed over")) {
      at = std::find_if(at, end_, [](char c) { return c != '\0'; });
    } else {
      break;
    }
  }
  return at;
}

// The start of `2024-01-01` or of `"key": 1}` is no record.
void JsonReader::check_after_scalar(const char* at) const {
  const char* next = skip_blanks(at, end_);
  if (is_json5_ && (skip_json5_space(at) > at || at[-1] == '\'')) return;
  if (at == end_ && piece_->type == Piece::Type::failed && text::is_digit(at[-1])) fail(end_, {});
  const bool is_at_separator = at == end_ ? !piece_->is_last : *at == kRecordSeparator;
  if (follows_separator_ && is_at_separator && text::is_digit(at[-1])) {
    throw Fault{offset_of(record_start_), "the number runs into a record separator, so it may be cut off",
                Fault::Kind::cut_off};
  }
  if (next < end_ && *next == '\0' && dialect_->repairs()) {
    // The bytes that a crash wiped out may have been more digits.
    if (next == at && text::is_digit(at[-1]))
      fail(record_start_, "the number runs into NUL bytes, so it may be cut off", Fault::Kind::cut_off);
    return;
  }
  if (next == end_ || text::is_one_of(*next, "\n/{[\"\x1E")) return;
  const bool is_set_apart = next > at || at[-1] == '"' || next[-1] == '\r';
  if (!is_set_apart || !(text::is_digit(*next) || text::is_one_of(*next, "-tfnNI"))) {
    fail(next, "unexpected text after a value");
  }
}

bool JsonReader::read_record(Tree& tree, bool build, Unit& unit) {
  end_ = begin_ + piece_->text.size();
  for (const char* blank = nullptr; (blank = skip_blanks(at_, end_)) < end_ && *blank == '\n';) at_ = blank + 1;
  unit.begin = offset_of(at_);
  // A fault before the record starts is on a line of its own, and not on that of a comment above it.
  record_start_ = end_;
  follows_separator_ = false;
  const char* at = at_ < end_ && *at_ == '{' ? at_ : skip_between_records(at_);
  if (at == end_) {
    at_ = at;
    const bool is_empty_input = piece_->offset == 0 && piece_->is_last && text::trimmed(piece_->text).empty();
    if (is_empty_input && !piece_->is_line_oriented) require_lenient(at, "input without a value");
    return false;
  }
  record_start_ = at;
  // These lines have been read as one bad record. Trying that from each of them would be quadratic.
  if (at < single_lines_until_) end_ = past_line(at);
  at = build ? build_record(at, tree) : check_value(at, tree);
  if (*record_start_ != '{' && *record_start_ != '[') check_after_scalar(at);
  at_ = skip_blanks(at, end_);
  if (at_ < end_ && *at_ == '\n') ++at_;
  return true;
}

bool JsonReader::read_child(Tree& tree, bool build, Unit& unit) {
  const auto take_comma = [&] {
    at_ = skip_space(at_);
    if (at_ == end_ && piece_->is_last) return;
    if (at_ == end_ || *at_ != ',') fail_at_separator(at_, in_object());
    ++at_;
    follows_ = Follows::comma;
  };
  if (follows_ == Follows::value) take_comma();
  at_ = skip_space(at_);
  if (at_ == end_) {
    if (piece_->is_last && follows_ == Follows::comma) require_lenient(at_, "a trailing comma");
    return false;
  }
  unit.begin = offset_of(at_);
  if (in_object()) at_ = build ? read_key<true>(at_, tree) : read_key<false>(at_, tree);
  const bool is_projected = build && projection_ != nullptr;
  const Projection* const projection =
      is_projected ? &projection_->of_child(!in_object(), in_object() ? tree.text(0) : "") : nullptr;
  at_ = build ? build_value(at_, projection, tree) : check_value(at_, tree);
  if (build && in_object()) tree.close(offset_of(at_));
  follows_ = Follows::value;
  take_comma();
  return true;
}

void JsonReader::read_header(Opening& opening) {
  Tree tree;
  const char* at = token(outer_ == nullptr ? skip_between_records(at_) : at_);
  if (outer_ != nullptr && follows_ == Follows::value) fail(at, "expected ','", Fault::Kind::expected_comma);
  const bool has_key = outer_ != nullptr && in_object();
  if (has_key) at = read_key<true>(at, tree);
  if (at + 1 != end_ || (*at != '{' && *at != '[')) {
    // Text stands before the bracket. Reading it may give the better message.
    fail(read_value<false>(at, tree), "unexpected text after a value");
  }
  if (opening.depth > kMaxDepth) fail(at, kTooDeep, Fault::Kind::too_deep);
  tree.leaf(plain_symbol(*at == '{' ? Kind::object : Kind::array), {}, {offset_of(at), offset_of(end_)});
  if (has_key) tree.close(offset_of(end_));
  opening.header.append_copy(tree, 0, tree.length());
  at_ = end_;
}

void JsonReader::read_end() {
  if (at_ == end_ || *at_ != (in_object() ? '}' : ']')) fail_at_separator(at_, in_object());
  at_ = end_;
}

bool JsonReader::recover(Fault& fault, Unit& unit) {
  end_ = begin_ + piece_->text.size();
  if (outer_ != nullptr || !piece_->is_line_oriented) return false;
  const char* const start = std::min(record_start_, begin_ + fault.offset);
  if (follows_separator_) return recover_at_separator(start, fault, unit);
  at_ = past_line(start);
  const std::string_view line = text::trimmed({start, at_});
  const auto continues_record = [&] { return at_ < end_ && text::is_one_of(*at_, " \t}]"); };
  // If all that was read is one more line that could be a record, an indented record follows a cut one.
  const char* const next_end = past_line(at_);
  const std::string_view next = text::trimmed({at_, next_end});
  const bool is_before_record = next.size() > 1 && text::is_one_of(next.front(), "{[") &&
                                text::is_one_of(next.back(), "}]") && begin_ + fault.offset >= next_end &&
                                text::trimmed({next_end, begin_ + fault.offset}).empty();
  // A new record can start within the line, where a writer went on after a crash.
  const std::string_view restarts(dialect_->repairs() ? "\x1E\0" : "\x1E\x1E", 2);
  const std::size_t after_start = std::max<std::size_t>(line.find_first_not_of('\0'), 1);
  if (const std::size_t restart = line.find_first_of(restarts, after_start); restart != std::string_view::npos) {
    at_ = line.data() + restart;
  } else if ((line.ends_with('{') || line.ends_with('[')) && continues_record() && !is_before_record) {
    while (continues_record()) at_ = past_line(at_);
  } else if (begin_ + fault.offset >= line.data() + line.size()) {
    single_lines_until_ = std::max(single_lines_until_, begin_ + fault.offset);
    fault = {offset_of(line.data() + line.size()), "the line ends inside a value: the record is cut off",
             Fault::Kind::cut_off};
  }
  unit.end = offset_of(at_);
  return true;
}

// In a sequence, all up to the next separator is one text, whatever its lines look like.
bool JsonReader::recover_at_separator(const char* start, Fault& fault, Unit& unit) {
  at_ = std::find(start, end_, kRecordSeparator);
  const std::string_view text = text::trimmed({start, at_});
  if (begin_ + fault.offset >= text.data() + text.size()) {
    fault = {offset_of(text.data() + text.size()), "the text ends inside a value: the record is cut off",
             Fault::Kind::cut_off};
  }
  unit.end = offset_of(at_);
  return true;
}

void JsonReader::skip_towards(std::size_t offset) {
  if (outer_ != nullptr || !piece_->has_plain_lines || offset <= offset_of(at_)) return;
  sound_.stop_checking();
  at_ = std::max(at_, begin_ + last_record_break(piece_->text.substr(0, offset + 1), offset_of(at_)));
}

bool JsonReader::accepts(std::string_view text) { return !find_fault(text) && records_checked_ > 0; }

std::optional<std::size_t> JsonReader::find_fault(std::string_view text) {
  const Dialect lenient;
  const Piece piece{.is_last = true, .text = text};
  start(piece, nullptr, lenient, false);
  Tree none;
  records_checked_ = 0;
  try {
    for (Unit unit; read_record(none, false, unit);) ++records_checked_;
  } catch (const Fault& fault) {
    return fault.offset;
  }
  return std::nullopt;
}

}  // namespace barq::engine
