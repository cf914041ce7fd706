#include "engine/formats/reader.hpp"

#include <algorithm>

#include "engine/formats/format.hpp"
#include "engine/io/utf8_check.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {

void Reader::start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) {
  piece_ = &piece;
  outer_ = outer;
  dialect_ = &dialect;
  projection_ = nullptr;
  begin_ = at_ = piece.text.data();
  end_ = begin_ + piece.text.size();
  warning_.reset();
  passed_faults_.clear();
  checks_all_ = checks_all;
  has_bad_characters_ = false;
  checked_until_ = 0;
}

// One vector pass over the whole piece serves all its units.
void Reader::check_characters(std::size_t begin, std::size_t end, bool to_end_of_piece) {
  if (end <= std::max(begin, checked_until_)) return;
  const std::string_view all = piece_->text;
  begin = std::max(begin, checked_until_);
  const std::string_view text = all.substr(begin, to_end_of_piece ? all.size() : end - begin);
  // The vector pass cannot say where, and running it again after each of many faults would be quadratic.
  has_bad_characters_ = has_bad_characters_ || !is_valid_utf8(text);
  const std::size_t valid = has_bad_characters_ ? text::find_bad_utf8(text) : text.size();
  const std::size_t allowed = find_forbidden(text.substr(0, valid));
  checked_until_ = begin + allowed;
  if (checked_until_ >= end) return;
  if (allowed < valid) throw Fault{checked_until_, "a character that XML does not allow"};
  const std::string encoding = piece_->encoding.empty() ? "UTF-8" : piece_->encoding;
  throw Fault{checked_until_, "invalid " + encoding + "; if the encoding is another, name it with --encoding NAME"};
}

// A bad character is the better explanation for a fault that comes at or after it.
template <class Read>
[[gnu::always_inline]] inline void Reader::with_character_check(const Read& read) {
  check_from_ = offset_of(at_);
  bool is_used = true;
  try {
    is_used = read();
  } catch (const Fault& fault) {
    check_characters(check_from_, std::min(fault.offset + 1, piece_->text.size()), true);
    throw;
  }
  if (checks_all_ || is_used) check_characters(check_from_, offset_of(at_), checks_all_);
}

bool Reader::read(Tree& tree, bool build, Unit& unit) {
  bool found = false;
  with_character_check([&] {
    decoded_.clear();
    asides_.clear();
    tree.clear(piece_->format->traits.scalars);
    unit = {offset_of(at_), 0, build, {}};
    found = read_unit(tree, build, unit);
    unit.end = offset_of(at_);
    return unit.is_built;
  });
  return found;
}

void Reader::reread(Tree& tree, Unit& unit) {
  rewind(unit);
  read(tree, true, unit);
}

std::shared_ptr<Opening> Reader::read_opening() {
  auto opening = std::make_shared<Opening>();
  opening->depth = outer_ == nullptr ? 1 : outer_->depth + 1;
  opening->header.clear(piece_->format->traits.scalars);
  with_character_check([&] {
    decoded_.clear();
    read_header(*opening);
    return true;
  });
  opening->value = opening->header.kind(0) == Kind::key ? 1 : 0;
  return opening;
}

void Reader::read_closing() {
  with_character_check([&] {
    read_end();
    return true;
  });
}

Tree read_lone_value(const DocumentFormat& format, std::string_view text, const Dialect& dialect) {
  const std::string padded = std::string(text).append(kPadding, '\0');
  const Piece piece{.format = &format, .is_last = true, .text = std::string_view(padded).substr(0, text.size())};
  const std::unique_ptr<Reader> reader = format.make_reader();
  reader->start(piece, nullptr, dialect, true);
  Tree borrowed;
  Unit unit;
  if (!reader->read(borrowed, true, unit)) throw Fault{0, "it is empty"};
  Tree tree(borrowed.scalars());
  tree.append_copy(borrowed, 0, borrowed.length());
  if (reader->read(borrowed, false, unit)) throw Fault{unit.begin, "a second value follows the first"};
  return tree;
}

}  // namespace barq::engine
