#include <algorithm>
#include <utility>

#include "engine/formats/xml/xml_reader.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/html_entities.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {

using text::ByteVector;

namespace {

constexpr std::size_t kMaxEntityNesting = 100;
constexpr std::size_t kCostOfReference = 8;  // Without this cost, empty entities could be expanded without limit.

const char* find_text_stop(const char* at, const char* end) {
  return text::find_first(at, end, [](ByteVector c) { return (c == '<') | (c == '&') | (c == '\r') | (c == ']'); });
}

// The size of the line end other than LF that the text starts with, or 0. XML 1.1 adds NEL and the line separator.
std::size_t line_end_size(std::string_view text, bool is_version_1_1) {
  if (is_version_1_1) {
    for (const std::string_view end : {"\r\xC2\x85", "\xC2\x85", "\xE2\x80\xA8"}) {
      if (text.starts_with(end)) return end.size();
    }
  }
  if (text.starts_with("\r\n")) return 2;
  return text.starts_with('\r') ? 1 : 0;
}

void append_with_line_feeds(std::string& out, std::string_view text, bool is_version_1_1) {
  const auto find_end = [&] { return is_version_1_1 ? text.find_first_of("\r\xC2\xE2") : text.find('\r'); };
  for (std::size_t stop = find_end(); stop != std::string_view::npos; stop = find_end()) {
    const std::size_t size = line_end_size(text.substr(stop), is_version_1_1);
    out += text.substr(0, stop);
    out += size > 0 ? '\n' : text[stop];
    text.remove_prefix(stop + std::max<std::size_t>(size, 1));
  }
  out += text;
}

}  // namespace

const char* XmlReader::skip_comment(const char* at) const {
  const std::string_view rest(at, end_);
  const std::size_t dashes = rest.find("--", 4);
  if (dashes == std::string_view::npos || dashes + 2 == rest.size()) fail(at, "the comment has no end");
  if (rest[dashes + 2] != '>') fail(at + dashes, "'--' inside a comment");
  return at + dashes + 3;
}

const char* XmlReader::skip_instruction(const char* at) const {
  const std::string_view target(at + 2, text::skip_xml_name(at + 2, end_));
  const std::string_view rest(target.data() + target.size(), end_);
  if (target.empty() || rest.empty() || (!text::is_space(rest[0]) && !rest.starts_with("?>"))) {
    fail(rest.data(), "bad processing instruction");
  }
  if (std::ranges::equal(target, std::string_view("xml"), {}, [](char c) { return c | 0x20; })) {
    fail(at, "an XML declaration can only start a document, and in lower case");
  }
  const std::size_t close = rest.find("?>");
  if (close == std::string_view::npos) fail(at, "the processing instruction has no end");
  return rest.data() + close + 2;
}

// Reads a comment or an instruction, and keeps it as an aside if `before` gives it a position in the tree.
const char* XmlReader::read_markup_aside(const char* at, std::optional<Node> before) {
  const bool is_comment = at[1] == '!';
  const char* const next = is_comment ? skip_comment(at) : skip_instruction(at);
  if (!before) return next;
  std::string content;
  append_with_line_feeds(content, {at + (is_comment ? 4 : 2), next - (is_comment ? 3 : 2)}, is_version_1_1_);
  asides_.push_back({is_comment ? Aside::Type::comment : Aside::Type::instruction, *before, source_offset(at),
                     decoded_.copy(content)});
  return next;
}

void XmlReader::spend_on_expansion(std::size_t offset, std::size_t bytes) {
  if (bytes > expansion_left_)
    throw Fault{offset, "entities or default attributes expand to more than 40 times the text"};
  expansion_left_ -= bytes;
}

bool XmlReader::repairs(const char* at, std::string_view warning) {
  if (dialect_->repairs()) warn(source_offset(at), warning);
  return dialect_->repairs();
}

const char* XmlReader::strict_hint() const { return dialect_->strict ? " (it is read without --strict)" : ""; }

void XmlReader::warn_of_unread(std::size_t offset, std::string_view what, bool is_undeclared) {
  if (!is_first_warning(offset)) return;
  warn(offset, std::string(what) + " stays as written: external " +
                   (is_undeclared ? "DTDs are read only with --dtd FILE" : "entities are not read"));
}

// `at` is on an ampersand that starts no entity's name, and no reference that XML 1.0 allows.
const char* XmlReader::read_bad_reference(const char* at) {
  const char* next = at;
  const char32_t code = text::read_forbidden_reference(next, end_);
  if (code != text::kNoCodePoint) {
    const char* warning = code < 0x20 ? "control characters are read, though XML 1.0 forbids them"
                                      : "two references to a surrogate pair are read as one character";
    if (!repairs(at, warning))
      fail(at, std::string("a character reference to what XML 1.0 does not allow") + strict_hint());
    text::append_utf8(text_, code);
    return next;
  }
  if (text::read_numeric_reference(next, end_) != text::kNoCodePoint)
    fail(at, "a character reference to what is no character");
  if (!repairs(at, "an & that starts no reference is read as itself")) {
    fail(at, std::string("bad reference; write &amp; for an ampersand") + strict_hint());
  }
  text_ += '&';
  return at + 1;
}

// Appends a character, or goes into the entity's text and returns its start.
const char* XmlReader::read_reference(const char* at, bool in_attribute) {
  if (const char32_t code = text::read_xml_reference(at, end_); code != text::kNoCodePoint) {
    text::append_utf8(text_, code);
    return at;
  }
  const std::string_view name(at + 1, text::skip_xml_name(at + 1, end_));
  const char* const next = name.data() + name.size() + 1;
  if (name.empty() || next > end_ || next[-1] != ';') return read_bad_reference(at);
  const std::string_view reference(at, next);

  using enum Dtd::Entity::Source;
  const auto found = dtd_->entities.find(name);
  const Dtd::Entity* entity = found == dtd_->entities.end() ? nullptr : &found->second;
  if (entity == nullptr && !dtd_->is_incomplete) {
    const std::string_view character = text::html_entity(name);
    if (character.empty() || !repairs(at, "HTML's named entities are read as in HTML")) {
      fail(at, "undefined entity " + std::string(reference) +
                   (character.empty() ? "; --dtd FILE can define it" : strict_hint()));
    }
    text_ += character;
    return next;
  }
  if (entity != nullptr && (entity->source == unparsed || (entity->source == external && in_attribute))) {
    fail(at, "the external entity " + std::string(reference) + " cannot be used here");
  }
  if (entity == nullptr || entity->source == external) {
    warn_of_unread(source_offset(at), reference, entity == nullptr);
    text_ += reference;
    return next;
  }
  if (std::ranges::find(entities_, entity, &Interrupted::entity) != entities_.end()) {
    fail(at, std::string(reference) + " refers to itself");
  }
  if (entities_.size() == kMaxEntityNesting) fail(at, "entities are nested more than 100 deep");
  reference_offset_ = source_offset(at);
  spend_on_expansion(reference_offset_, entity->size + kCostOfReference);
  entities_.push_back({next, end_, entity, open_.size()});
  end_ = entity->padded_text.data() + entity->size;
  return entity->padded_text.data();
}

const char* XmlReader::leave_entity() {
  const Interrupted outer = entities_.back();
  if (open_.size() != outer.depth) fail(end_, {});
  entities_.pop_back();
  end_ = outer.end;
  return outer.at;
}

const char* XmlReader::gather_attribute_value(const char* at, char quote, std::string_view& value) {
  text_.clear();
  for (const std::size_t outer_entities = entities_.size();;) {
    const bool is_own_text = entities_.size() == outer_entities;
    if (at == end_) {
      if (is_own_text) fail(at, {});
      at = leave_entity();
    } else if (*at == quote && is_own_text) {
      value = decoded_.copy(text_);
      return at + 1;
    } else if (*at == '<') {
      fail(at, "'<' in an attribute's value; is the closing quote missing?");
    } else if (*at == '&') {
      at = read_reference(at, true);
    } else {
      const std::size_t line_end = entities_.empty() ? line_end_size({at, end_}, is_version_1_1_) : 0;
      text_ += line_end > 0 || text::is_space(*at) ? ' ' : *at;
      at += std::max<std::size_t>(line_end, 1);
    }
  }
}

std::string_view XmlReader::kept_part(std::string_view text) const {
  return dialect_->keep_space ? text : text::trimmed(text);
}

void XmlReader::gather_characters(std::string_view part) {
  if (const std::string_view kept = kept_part(part); !kept.empty()) {
    if (!text_range_) text_range_ = {source_offset(kept.data()), 0};
    text_range_->end = source_offset(kept.data() + kept.size());
  }
  // An entity's line ends were normalised when it was declared, so a CR in it is meant.
  if (entities_.empty()) {
    append_with_line_feeds(text_, part, is_version_1_1_);
  } else {
    text_ += part;
  }
}

const char* XmlReader::gather_reference(const char* at) {
  const std::size_t offset = source_offset(at);
  const std::size_t size_before = text_.size();
  if (entities_.empty()) size_before_reference_ = size_before;
  at = read_reference(at, false);
  if (!text_range_ && !kept_part(std::string_view(text_).substr(size_before)).empty()) text_range_ = {offset, offset};
  note_end_of_reference(at);
  return at;
}

// What a reference stands for has the whole of the outermost reference as its bytes.
void XmlReader::note_end_of_reference(const char* at) {
  if (!entities_.empty() || kept_part(std::string_view(text_).substr(size_before_reference_)).empty()) return;
  text_range_->end = offset_of(at);
}

// Joins all up to the next tag in `text_`. `range` becomes that of the part that is not trimmed.
const char* XmlReader::gather_text(const char* at, ByteRange& range, std::optional<Node> asides_before) {
  text_.clear();
  text_range_.reset();
  size_before_reference_ = 0;
  const std::size_t start = source_offset(at);
  const bool starts_in_entity = !entities_.empty();
  // To XPath, a comment or an instruction ends a text.
  std::size_t aside_offset = start;
  std::size_t kept_aside = 0;
  const auto keep_text_aside = [&] {
    const std::string_view text = std::string_view(text_).substr(std::exchange(kept_aside, text_.size()));
    if (asides_before && !text.empty())
      asides_.push_back({Aside::Type::text, *asides_before, aside_offset, decoded_.copy(text)});
  };
  for (;;) {
    const char* stop = text::find_first(at, end_, [](ByteVector c) { return (c == '<') | (c == '&'); });
    const std::string_view part(at, stop);
    if (const std::size_t bad = part.find("]]>"); bad != std::string_view::npos)
      fail(at + bad, "']]>' outside a CDATA section");
    gather_characters(part);
    at = stop;
    const std::string_view rest(at, end_);
    if (rest.empty() && !entities_.empty()) {
      at = leave_entity();
      note_end_of_reference(at);
    } else if (rest.starts_with('&')) {
      at = gather_reference(at);
    } else if (rest.starts_with("<![CDATA[")) {
      const std::size_t close = rest.find("]]>");
      if (close == std::string_view::npos) fail(at, "the CDATA section has no end");
      gather_characters(rest.substr(9, close - 9));
      at += close + 3;
    } else if (rest.starts_with("<!--") || rest.starts_with("<?")) {
      keep_text_aside();
      at = read_markup_aside(at, asides_before);
      aside_offset = source_offset(at);
    } else if (rest.starts_with("<!") || rest == "<") {
      fail(rest.size() < 9 && rest.find('>') == std::string_view::npos ? end_ : at,
           "expected a comment or a CDATA section");
    } else {
      break;
    }
  }
  keep_text_aside();
  range = text_range_.value_or(ByteRange{start, start});
  if (dialect_->keep_space) range.begin = start;
  // Text that starts or ends inside an entity shares the reference with markup, and so has no bytes of its own.
  if (starts_in_entity || !entities_.empty()) range.end = range.begin;
  return at;
}

void XmlReader::add_text(Tree& tree, std::string_view text, ByteRange range) {
  const std::string_view kept = kept_part(text);
  const bool is_spaced = kept.data() != text.data();
  if (!kept.empty()) tree.leaf(padded_symbol(Kind::string, kept), kept, range, is_spaced);
  follows_space_ = kept.empty() ? !text.empty() : kept.data() + kept.size() != text.data() + text.size();
}

template <bool kBuild>
const char* XmlReader::read_text(const char* at, Tree& tree) {
  const char* stop = find_text_stop(at, end_);
  if (stop + 1 < end_ && starts_tag(stop) && !is_version_1_1_) {
    if constexpr (kBuild) {
      const std::string_view kept = kept_part({at, stop});
      if (keeps_asides_ && stop > at)
        asides_.push_back({Aside::Type::text, tree.length(), source_offset(at), {at, stop}});
      add_text(tree, {at, stop}, {source_offset(kept.data()), source_offset(kept.data() + kept.size())});
    }
    return stop;
  }
  ByteRange range;
  stop = gather_text(at, range, kBuild && keeps_asides_ ? std::optional(tree.length()) : std::nullopt);
  // Text that runs into the end is whole only in a run of children, where a tag starts the next piece.
  if (stop == end_ && (!open_.empty() || piece_->type != Piece::Type::run)) fail(end_, {});
  if constexpr (kBuild) add_text(tree, decoded_.copy(text_), range);
  return stop;
}

template const char* XmlReader::read_text<false>(const char*, Tree&);
template const char* XmlReader::read_text<true>(const char*, Tree&);

}  // namespace barq::engine
