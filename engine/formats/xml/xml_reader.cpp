#include "engine/formats/xml/xml_reader.hpp"

#include <algorithm>

#include "engine/io/encoding.hpp"
#include "engine/simd/kernels.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {

namespace {

// Whether a declared name agrees with the width and the byte order of the input, as far as it states them.
bool wide_name_fits(std::string_view declared, std::string_view actual) {
  const auto has_four_bytes = [](std::string_view name) {
    return name.starts_with("UTF32") || name.starts_with("UCS4");
  };
  const bool states_order = declared.ends_with("BE") || declared.ends_with("LE");
  return has_four_bytes(declared) == has_four_bytes(actual) &&
         (!states_order || actual.ends_with(declared.substr(declared.size() - 2)));
}

bool is_declaration(std::string_view text) {
  return text.starts_with("<?xml") && text.size() > 5 && text::is_space(text[5]);
}

}  // namespace

void XmlReader::start(const Piece& piece, const Opening* outer, const Dialect& dialect, bool checks_all) {
  Reader::start(piece, outer, dialect, checks_all);
  open_.clear();
  entities_.clear();
  plain_tags_.start();
  hidden_.clear();
  if (!namespaces_.empty()) namespaces_.clear();
  has_namespaces_ = outer != nullptr && outer->xml->namespaces != nullptr;
  follows_space_ = false;
  is_html_ = outer != nullptr && outer->xml->is_html;
  expansion_left_at_unit_ = expansion_left_ = most_expansion_of(piece.text.size());
  use_dtd(outer == nullptr ? nullptr : outer->xml->dtd);
}

void XmlReader::fail(const char* at, const std::string& cause, Fault::Kind kind) const {
  if (!entities_.empty())
    throw Fault{reference_offset_, "in the text of an entity: " + (at >= end_ ? "unfinished markup" : cause)};
  if (is_html_)
    throw Fault{offset_of(std::min(at, end_)), "this is HTML, and not well-formed XML" +
                                                   (at < end_ ? " (" + cause + ")" : "") +
                                                   "; xmllint --html --xmlout converts it"};
  if (at < end_) throw Fault{offset_of(at), cause, kind};
  const std::string_view inside = open_.empty() ? std::string_view() : open_.back().name;
  throw Fault{
      offset_of(end_),
      "the input ends inside " + (inside.empty() ? "markup" : "<" + std::string(inside) + ">") + ": it is cut off",
      Fault::Kind::cut_off};
}

std::size_t XmlReader::find_forbidden(std::string_view text) {
  const auto find_control = kernels().find_control;
  for (std::size_t at = 0;; ++at) {
    at += find_control(text.data() + at, text.size() - at);
    const std::string_view rest = text.substr(at);
    if (rest.empty() || rest[0] == '\0' || rest.starts_with("\xEF\xBF\xBE") || rest.starts_with("\xEF\xBF\xBF"))
      return at;
    if (rest[0] == '\xEF') continue;
    if (!dialect_->repairs()) return at;
    warn(offset_of(rest.data()), "control characters are read, though XML 1.0 forbids them");
  }
}

void XmlReader::use_dtd(std::shared_ptr<const Dtd> dtd) {
  dtd_ = std::move(dtd);
  dtd_changes_content_ = dtd_ && dtd_->changes_content();
  is_version_1_1_ = dtd_ && dtd_->is_version_1_1;
}

bool XmlReader::read_unit(Tree& tree, bool build, Unit& unit) {
  expansion_left_at_unit_ = expansion_left_;
  return outer_ == nullptr ? read_document(tree, build, unit) : read_child(tree, build, unit);
}

void XmlReader::rewind(const Unit& unit) {
  Reader::rewind(unit);
  plain_tags_.rewind(at_);
  expansion_left_ = expansion_left_at_unit_;
}

// An element gets its namespace as it closes.
void XmlReader::finish_partial(Tree& tree) {
  for (; !open_.empty(); open_.pop_back()) tree.close(Tree::kUnfinished, open_.back().name_space);
}

bool XmlReader::read_child(Tree& tree, bool build, Unit& unit) {
  while (at_ < end_) {
    unit.begin = offset_of(at_);
    if (starts_tag(at_)) {
      unit.is_built = build || dtd_changes_content_;
      at_ = unit.is_built ? read_content<true>(at_, tree) : read_content<false>(at_, tree);
      const char* name = begin_ + unit.begin + 1;
      unit.name = {
          name, text::find_first(name, at_, [](text::ByteVector c) { return (c <= ' ') | (c == '>') | (c == '/'); })};
      return true;
    }
    // Text is always built, since only that tells whether it is a node, or several by way of entities.
    at_ = read_content<true>(at_, tree);
    if (tree.length() == 0) continue;
    unit.is_built = true;
    return true;
  }
  return false;
}

// Skips comments, instructions and white space, but stops at an XML declaration.
const char* XmlReader::skip_miscellany(const char* at, bool allows_marks, bool is_in_prolog) {
  while ((at = text::skip_white_space(at, end_)) < end_) {
    const std::string_view rest(at, end_);
    if (rest.starts_with("<!--") || (rest.starts_with("<?") && !is_declaration(rest))) {
      at = read_markup_aside(at, keeps_asides_ && is_in_prolog ? std::optional<Node>(0) : std::nullopt);
    } else if (allows_marks && rest.starts_with(text::kByteOrderMark)) {
      at += 3;
    } else {
      break;
    }
  }
  return at;
}

void XmlReader::read_declarations(std::string_view prolog) {
  const auto same_options = [](const Dialect& left, const Dialect& right) {
    return left.strict == right.strict && left.is_format_1 == right.is_format_1 && left.dtd == right.dtd;
  };
  if (cached_dtd_ && prolog == cached_prolog_ && same_options(*dialect_, cached_dialect_)) return use_dtd(cached_dtd_);
  try {
    cached_dtd_ = prolog.empty() && !dialect_->dtd ? std::make_shared<const Dtd>() : read_prolog(prolog, *dialect_);
  } catch (Fault& fault) {
    fault.offset += offset_of(prolog.data());
    if (is_html_) fail(begin_ + fault.offset, fault.cause);
    if (!dialect_->recover) throw Fault{fault.offset, fault.cause + "; --recover skips it"};
    passed_faults_.push_back(std::move(fault));
    Dtd unknown;
    unknown.is_incomplete = true;
    return use_dtd(std::make_shared<const Dtd>(std::move(unknown)));
  }
  cached_prolog_ = prolog;
  cached_dialect_ = *dialect_;
  use_dtd(cached_dtd_);
}

// Gives the position of the root's start tag, or null if there is no further document.
const char* XmlReader::read_to_root(const char* at) {
  const bool is_first = piece_->offset == 0 && at == begin_;
  at = skip_miscellany(at, !dialect_->strict, true);
  const char* const prolog = at;
  if (at == end_ && !is_first) return nullptr;
  if (at == end_) throw Fault{offset_of(at), "there is no root element"};
  if (!dialect_->is_format_1 && text::is_one_of(*at, "{[`")) {
    fail(at, "text outside the root element; if it is JSON, --format json reads it");
  }
  if (*at != '<') fail(at, "text outside the root element");
  if (dialect_->strict && !is_first) fail(at, "markup after the root element is not allowed in strict XML");
  const char* prolog_end = prolog;
  is_html_ = starts_as_html({at, end_});
  declared_encoding_ = declared_encoding({at, end_});
  if (is_declaration({at, end_})) {
    if (dialect_->strict && at != begin_) fail(at, "in strict XML nothing may stand before the declaration");
    prolog_end = skip_tag(at, end_);
    if (prolog_end == nullptr) fail(end_, {});
    at = skip_miscellany(prolog_end, false, true);
  }
  if (std::string_view(at, end_).starts_with("<!DOCTYPE")) {
    prolog_end = skip_doctype(at, end_);
    if (prolog_end == nullptr) fail(at, "the DOCTYPE has no end");
    at = skip_miscellany(prolog_end, false, true);
  }
  read_declarations({prolog, prolog_end});
  if (at == end_) throw Fault{offset_of(at), "there is no root element"};
  if (*at != '<') fail(at, "text outside the root element");
  if (text::is_one_of(at[1], "!?/")) fail(at, "expected the root element");
  return at;
}

// A stream is decoded in one encoding, which a later declaration cannot change.
void XmlReader::check_encoding(std::string_view document) const {
  if (declared_encoding_.empty()) return;
  const std::string declared = normal_encoding_name(declared_encoding_);
  const std::string actual = normal_encoding_name(piece_->encoding);
  if (declared == actual) return;
  if (is_wide_encoding(declared) && is_wide_encoding(actual)) {
    if (!dialect_->strict || dialect_->is_format_1 || wide_name_fits(declared, actual)) return;
  } else if (!dialect_->is_format_1 && is_same_encoding(declared_encoding_, piece_->encoding)) {
    return;
  }
  const bool is_first = piece_->offset == 0 && document.data() == begin_;
  const bool is_ascii =
      piece_->type == Piece::Type::run && std::ranges::all_of(document, [](char c) { return (c & 0x80) == 0; });
  if (!dialect_->strict && (piece_->is_encoding_certain || is_first || is_ascii || is_wide_encoding(declared))) return;
  fail(declared_encoding_.data(), "the document declares the encoding " + std::string(declared_encoding_) +
                                      ", but the input is in " + (actual.empty() ? "UTF-8" : piece_->encoding));
}

bool XmlReader::read_document(Tree& tree, bool build, Unit& unit) {
  const char* const start = at_;
  const char* root = read_to_root(at_);
  if (root == nullptr) {
    at_ = end_;
    return false;
  }
  unit.is_built = build || dtd_changes_content_;
  at_ = unit.is_built ? read_content<true>(root, tree) : read_content<false>(root, tree);
  check_encoding({start, at_});
  // The last document keeps the comments after it; any other, just its line break.
  const char* line_end = std::find_if(at_, end_, [](char c) { return !text::is_one_of(c, " \t\r"); });
  if (skip_miscellany(at_, false, false) == end_) {
    at_ = end_;
  } else if (*line_end == '\n') {
    at_ = line_end + 1;
  }
  return true;
}

void XmlReader::read_header(Opening& opening) {
  const char* tag = outer_ == nullptr ? read_to_root(at_) : at_;
  if (tag == nullptr || tag == end_ || *tag != '<') fail(end_, {});
  if (outer_ == nullptr) check_encoding(piece_->text);
  Tree tree(Scalars::untyped);
  at_ = read_lone_start_tag(tag, tree);
  if (at_ != end_ || open_.empty()) fail(tag, "bad start tag");
  tree.close(offset_of(at_), open_.back().name_space);
  opening.header.append_copy(tree, 0, tree.length());
  XmlScope scope{std::string(open_.back().name), dtd_, is_html_, outer_ == nullptr ? nullptr : outer_->xml->namespaces};
  if (!hidden_.empty()) {
    Declarations in_scope;
    if (scope.namespaces) in_scope = *scope.namespaces;
    for (const auto& [prefix, name_space] : namespaces_) in_scope[std::string(prefix)] = name_space->uri;
    scope.namespaces = std::make_shared<const decltype(in_scope)>(std::move(in_scope));
  }
  opening.xml = std::make_shared<const XmlScope>(std::move(scope));
}

}  // namespace barq::engine
