#include <algorithm>
#include <cstring>
#include <tuple>

#include "engine/base/shortcuts.hpp"
#include "engine/formats/xml/xml_reader.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {

using text::ByteVector;

namespace {

constexpr Namespace kXmlNamespace{"xml", kXmlNamespaceUri};

inline const char* skip_space(const char* at, const char* end) {
  while (at < end && text::is_space(*at)) ++at;
  return at;
}

std::string collapse_spaces(std::string_view value) {
  std::string collapsed;
  for (const char c : value) {
    if (c != ' ' || (!collapsed.empty() && collapsed.back() != ' ')) collapsed += c;
  }
  if (collapsed.ends_with(' ')) collapsed.pop_back();
  return collapsed;
}

std::size_t local_start(std::string_view name) {
  const std::size_t colon = name.find(':');
  return colon == std::string_view::npos || colon == 0 || colon + 1 == name.size() ? 0 : colon + 1;
}

// Each name sets a bit in each of two words. One that finds either clear is new, which settles nearly all tags without
// comparing any names.
class NameSet {
 public:
  void add(Symbol symbol) {
    const std::uint64_t high = std::uint64_t{1} << (symbol >> 26);
    const std::uint64_t low = std::uint64_t{1} << (symbol >> 20 & 63);
    may_repeat_ |= ((high_ & high) != 0) & ((low_ & low) != 0);
    high_ |= high;
    low_ |= low;
  }
  bool may_repeat() const { return may_repeat_; }

 private:
  std::uint64_t high_ = 0;
  std::uint64_t low_ = 0;
  bool may_repeat_ = false;
};

// In this set, a declaration of the default namespace looks like a repeated name.
[[gnu::always_inline]] inline NameSet set_of_xmlns() {
  NameSet names;
  names.add(padded_symbol(Kind::key, {"xmlns\0\0", 5}));
  return names;
}

// Whether the text, which starts with `</`, goes on with a short name and no space. Both are padded.
inline bool is_plain_end_tag(std::string_view text, std::string_view name) {
  if (name.size() > 16 || text.size() < name.size() + 3 || text[name.size() + 2] != '>') return false;
  ByteVector own;
  std::memcpy(&own, name.data(), 16);
  const char* const written = text.data() + 2;
  return text::find_first(written, written + 16, [=](ByteVector c) { return c != own; }) >= written + name.size();
}

}  // namespace

inline const char* XmlReader::read_name(const char* at, Name& name) const {
  const char* stop = text::find_first(at, end_, [](ByteVector c) {
    const ByteVector lower = c | 0x20;
    return ~(((lower >= 'a') & (lower <= 'z')) | ((c >= '0') & (c <= '9')) | (c == '_') | (c == '-') | (c == '.'));
  });
  if (stop == at || *at < 'A' || *stop == ':' || (*stop & 0x80) != 0) return read_unusual_name(at, name);
  name = {{at, stop}, 0};
  return stop;
}

const char* XmlReader::read_unusual_name(const char* at, Name& name) const {
  const char* stop = at < end_ ? text::skip_xml_name(at, end_) : at;
  if (stop == at) fail(at, "expected a name; write &lt; for a < in text");
  name = {{at, stop}, local_start({at, stop})};
  return stop;
}

inline const char* XmlReader::read_attribute(const char* at, Attribute& attribute) {
  at = read_name(at, attribute.name);
  if (at[0] == '=' && at[1] == '"' && at + 1 < end_) {
    ++at;
  } else {
    at = skip_space(at, end_);
    if (at == end_ || *at != '=') fail(at, "expected '=' after the attribute's name");
    at = skip_space(at + 1, end_);
    if (at == end_ || (*at != '"' && *at != '\'')) fail(at, "the attribute's value must be in quotes");
  }
  attribute.offset = source_offset(at);
  attribute.name_space = nullptr;
  const auto quote = static_cast<unsigned char>(*at++);
  const char* stop =
      text::find_first(at, end_, [=](ByteVector c) { return (c == quote) | (c == '<') | (c == '&') | (c < 0x20); });
  if (stop == end_ || *stop != at[-1] || is_version_1_1_) return gather_attribute_value(at, at[-1], attribute.value);
  attribute.value = {at, stop};
  return stop + 1;
}

void XmlReader::check_duplicates() {
  const auto key = [](const Attribute* attribute) {
    const Name& name = attribute->name;
    return attribute->name_space == nullptr ? std::pair(name.written, std::string_view())
                                            : std::pair(name.written.substr(name.local), attribute->name_space->uri);
  };
  sorted_attributes_.clear();
  for (const Attribute& attribute : attributes_) sorted_attributes_.push_back(&attribute);
  std::ranges::sort(sorted_attributes_, {}, key);
  const auto same = std::ranges::adjacent_find(sorted_attributes_, {}, key);
  if (same == sorted_attributes_.end()) return;
  const Attribute* later = std::max(same[0], same[1]);
  throw Fault{later->offset, "duplicate attribute " + std::string(later->name.written)};
}

void XmlReader::declare(std::string_view prefix, std::string_view uri) {
  const Namespace*& innermost = namespaces_[prefix];
  hidden_.emplace_back(prefix, innermost);
  innermost = decoded_.store(Namespace{prefix, uri});
  has_namespaces_ = true;
}

void XmlReader::drop_declarations(std::size_t kept) {
  for (; hidden_.size() > kept; hidden_.pop_back()) {
    const auto [prefix, outer] = hidden_.back();
    if (outer == nullptr) {
      namespaces_.erase(prefix);
    } else {
      namespaces_[prefix] = outer;
    }
  }
}

// Gives null for no namespace.
const Namespace* XmlReader::find_namespace(std::string_view prefix) {
  const Namespace* found = nullptr;
  if (const auto own = namespaces_.find(prefix); own != namespaces_.end()) {
    found = own->second;
  } else if (outer_ != nullptr && outer_->xml->namespaces) {
    const auto inherited = outer_->xml->namespaces->find(prefix);
    if (inherited != outer_->xml->namespaces->end())
      found = decoded_.store(Namespace{inherited->first, inherited->second});
  }
  if (found != nullptr && !found->uri.empty()) return found;
  if (prefix.empty()) return nullptr;
  // The prefix and its colon stand in for the URI that was never declared.
  return prefix == "xml" ? &kXmlNamespace
                         : decoded_.store(Namespace{prefix, {prefix.data(), prefix.size() + 1}, false});
}

// Takes the declarations out of the attributes, and gives the element's namespace.
const Namespace* XmlReader::resolve_names(const Name& element) {
  const auto prefix_of = [](const Name& name) {
    return name.written.substr(0, std::max<std::size_t>(name.local, 1) - 1);
  };
  std::erase_if(attributes_, [&](const Attribute& attribute) {
    const Name& name = attribute.name;
    if (name.written != "xmlns" && prefix_of(name) != "xmlns") return false;
    declare(name.local == 0 ? std::string_view() : name.written.substr(name.local), attribute.value);
    return true;
  });
  std::size_t prefixed = 0;
  for (Attribute& attribute : attributes_) {
    if (attribute.name.local == 0) continue;
    attribute.name_space = find_namespace(prefix_of(attribute.name));
    ++prefixed;
  }
  if (prefixed > 1) check_duplicates();
  return find_namespace(prefix_of(element));
}

void XmlReader::apply_declarations(std::string_view element, std::size_t offset) {
  const auto declared = dtd_->attributes.find(element);
  if (declared == dtd_->attributes.end()) return;
  const auto written = static_cast<std::ptrdiff_t>(attributes_.size());
  for (const Dtd::Attribute& declaration : declared->second) {
    const auto given =
        std::find_if(attributes_.begin(), attributes_.begin() + written,
                     [&](const Attribute& attribute) { return attribute.name.written == declaration.name; });
    std::size_t work = 1 + static_cast<std::size_t>(written) / 8;
    if (given != attributes_.begin() + written) {
      if (declaration.is_tokenised) given->value = decoded_.copy(collapse_spaces(given->value));
    } else if (declaration.fallback) {
      const std::string_view name = decoded_.copy(declaration.name);
      attributes_.push_back(
          {{name, local_start(name)}, decoded_.copy(*declaration.fallback), offset, {offset, offset}});
      if (declaration.has_unread_entity)
        warn_of_unread(offset, "an entity in the default of " + declaration.name, true);
      work += name.size() + declaration.fallback->size();
    }
    spend_on_expansion(offset, work);
  }
}

template <bool kBuild>
const char* XmlReader::read_start_tag(const char* at, Tree& tree) {
  const std::size_t offset = source_offset(at);
  if (open_.size() + (outer_ == nullptr ? 0 : outer_->depth) >= kMaxDepth) fail(at, kTooDeep, Fault::Kind::too_deep);
  Name element;
  at = read_name(at + 1, element);
  attributes_.clear();
  bool has_prefixes = element.local != 0;
  NameSet names;
  for (;;) {
    const char* next = at[0] == ' ' && at[1] > ' ' ? at + 1 : skip_space(at, end_);
    if (next >= end_) fail(next, {});
    if (*next == '>' || *next == '/') {
      at = next;
      break;
    }
    if (next == at) fail(at, "expected a space, '>' or '/>'");
    Attribute& attribute = attributes_.emplace_back();
    at = read_attribute(next, attribute);
    if constexpr (kBuild) attribute.range = {source_offset(next), source_offset(at)};
    attribute.symbol = padded_symbol(Kind::key, attribute.name.written);
    names.add(attribute.symbol);
    has_prefixes |= attribute.name.local != 0 || (*next == 'x' && attribute.name.written == "xmlns");
  }
  const bool is_empty = *at == '/';
  if (is_empty) ++at;
  if (is_empty && (at == end_ || *at != '>')) fail(at, "expected '>' after '/'");
  if (names.may_repeat()) check_duplicates();

  OpenElement opened{element.written, nullptr, static_cast<std::uint32_t>(hidden_.size()), follows_space_};
  if (has_prefixes || has_namespaces_ || dtd_changes_content_) [[unlikely]] {
    if (dtd_changes_content_) apply_declarations(element.written, offset);
    opened.name_space = resolve_names(element);
    for (Attribute& attribute : attributes_) {
      attribute.name.written.remove_prefix(attribute.name.local);
      attribute.symbol = padded_symbol(Kind::key, attribute.name.written);
    }
    element.written.remove_prefix(element.local);
    if (is_empty) drop_declarations(opened.declarations);
  }
  if constexpr (kBuild) {
    tree.open(padded_symbol(Kind::element, element.written), element.written, offset);
    for (const Attribute& attribute : attributes_) {
      tree.open(attribute.symbol, attribute.name.written, attribute.range.begin);
      tree.leaf(padded_symbol(Kind::string, attribute.value), attribute.value, {attribute.offset, attribute.range.end});
      tree.close(attribute.range.end, attribute.name_space);
    }
    if (is_empty) tree.close(source_offset(at + 1), opened.name_space, opened.is_spaced);
  }
  if (!is_empty) open_.push_back(opened);
  return at + 1;
}

// Gives null, and leaves the tag to the whole grammar, unless it is plain, declares no namespace and repeats no name.
template <bool kBuild>
[[gnu::always_inline]] inline const char* XmlReader::read_plain_tag(const char* at, Tree& tree) {
  const std::uint32_t* marks = plain_tags_.find(at + 1, end_);
  if (marks == nullptr) return nullptr;
  const auto take_mark = [&, base = plain_tags_.base()] { return base + *++marks; };
  note_shortcut(Shortcut::plain_tag);
  const char* mark = take_mark();
  const std::string_view name(at + 1, mark);
  const Tree::Mark before = tree.mark();
  if constexpr (kBuild) tree.open(padded_symbol(Kind::element, name), name, offset_of(at));
  if (*mark != '>') {
    NameSet names = set_of_xmlns();
    while (*(mark = take_mark()) != '>') {
      const std::string_view key(mark, take_mark());
      const std::string_view value(key.data() + key.size() + 2, take_mark());
      const Symbol symbol = padded_symbol(Kind::key, key);
      names.add(symbol);
      if constexpr (kBuild) {
        const std::size_t offset = offset_of(value.data());
        tree.member(symbol, key, offset_of(mark), padded_symbol(Kind::string, value), value,
                    {offset - 1, offset + value.size() + 1});
      }
    }
    if (names.may_repeat()) [[unlikely]] {
      note_shortcut(Shortcut::plain_tag_given_up);
      if constexpr (kBuild) {
        tree.close(0);
        tree.rewind(before);
      }
      return nullptr;
    }
  }
  plain_tags_.go_on_after(marks);
  const Namespace* const name_space = has_namespaces_ ? find_namespace({}) : nullptr;
  if (mark[-1] != '/') {
    open_.push_back({name, name_space, static_cast<std::uint32_t>(hidden_.size()), follows_space_});
  } else if constexpr (kBuild) {
    tree.close(offset_of(mark + 1), name_space, follows_space_);
  }
  return mark + 1;
}

const char* XmlReader::read_end_tag(const char* at, std::string_view name) const {
  const auto room = static_cast<std::size_t>(end_ - at);
  if (room > name.size() + 2 && std::memcmp(at + 2, name.data(), name.size()) == 0) {
    const char* close = skip_space(at + 2 + name.size(), end_);
    if (close < end_ && *close == '>') return close + 1;
  }
  fail(std::find(at, end_, '>') == end_ ? end_ : at, "expected </" + std::string(name) + ">");
}

// Reads one element, or one stretch of text with all the entities in it.
template <bool kBuild>
const char* XmlReader::read_content(const char* at, Tree& tree) {
  const bool keeps_space = dialect_->keep_space || (kBuild && keeps_asides_);
  const bool has_plain_tags = !dtd_changes_content_ && !is_version_1_1_;
  const std::size_t deepest = kMaxDepth - (outer_ == nullptr ? 0 : outer_->depth);
  do {
    // Indentation is by far the most common text.
    const char* tag = *at == '<' || keeps_space ? at : text::skip_white_space(at, end_);
    if (tag + 1 < end_ && starts_tag(tag)) [[likely]] {
      follows_space_ |= tag != at;
      if (tag != at && open_.empty() && entities_.empty()) return tag;
      at = tag;
    } else {
      at = read_text<kBuild>(at, tree);
      if (open_.empty() && entities_.empty()) return at;
      if (at + 1 >= end_) fail(end_, {});
    }
    if (at[1] != '/') {
      assert(!has_plain_tags || entities_.empty());
      const char* const past = has_plain_tags && open_.size() < deepest ? read_plain_tag<kBuild>(at, tree) : nullptr;
      at = past != nullptr ? past : read_start_tag<kBuild>(at, tree);
    } else {
      if (open_.size() <= (entities_.empty() ? 0 : entities_.back().depth)) fail(at, "an end tag without a start tag");
      const OpenElement& element = open_.back();
      at = is_plain_end_tag({at, end_}, element.name) ? at + element.name.size() + 3 : read_end_tag(at, element.name);
      if constexpr (kBuild) tree.close(source_offset(at), element.name_space, element.is_spaced, follows_space_);
      if (hidden_.size() > element.declarations) drop_declarations(element.declarations);
      open_.pop_back();
    }
    follows_space_ = false;
  } while (!open_.empty() || !entities_.empty());
  return at;
}

template const char* XmlReader::read_content<false>(const char*, Tree&);
template const char* XmlReader::read_content<true>(const char*, Tree&);

const char* XmlReader::read_lone_start_tag(const char* at, Tree& tree) { return read_start_tag<true>(at, tree); }

void XmlReader::read_end() {
  read_end_tag(at_, outer_->xml->name);
  at_ = end_;
}

}  // namespace barq::engine
