// The grammar of one JSON value. One template both checks and builds; engine/simd/json_check.hpp is a shortcut for
// checking.
#include "engine/base/shortcuts.hpp"
#include "engine/formats/json/format_hints.hpp"
#include "engine/formats/json/json_reader.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {

using text::ByteVector;

namespace {

const char* find_string_stop(const char* at, const char* end) {
  return text::find_first(at, end, [](ByteVector c) { return (c == '"') | (c == '\\') | (c < 0x20); });
}

}  // namespace

void JsonReader::fail(const char* at, std::string_view cause, Fault::Kind kind) const {
  if (at >= end_) throw Fault{offset_of(end_), "the input ends inside a value: it is cut off", Fault::Kind::cut_off};
  if (dialect_->is_format_1 || is_json5_) throw Fault{offset_of(at), std::string(cause), kind};
  const std::string_view rest(at, end_);
  if (rest.starts_with("\x1B[")) throw Fault{offset_of(at), kColourCodes};
  const FormatHint hint = suggest_format(kind, rest, {std::min(record_start_, end_), end_});
  if (hint.advice.empty()) throw Fault{offset_of(at), std::string(cause), kind};
  // The text is probably not JSON at all, so the kind of the fault would only mislead.
  const bool is_ruled_out = dialect_->strict && hint.is_nonstandard;
  throw Fault{offset_of(at), std::string(cause).append(hint.advice).append(is_ruled_out ? ", without --strict" : "")};
}

void JsonReader::fail_at_separator(const char* at, bool in_object) const {
  fail(at, in_object ? "expected ',' or '}'" : "expected ',' or ']'", Fault::Kind::expected_comma);
}

void JsonReader::require_lenient(const char* at, std::string_view what) const {
  if (dialect_->strict) throw Fault{offset_of(at), std::string(what) + " is not allowed in strict JSON"};
}

const char* JsonReader::skip_space(const char* at) const {
  while ((at = is_json5_ ? skip_json5_space(at) : text::skip_white_space(at, end_)) < end_ && *at == '/') {
    const std::string_view rest(at, end_);
    if (!rest.starts_with("//") && !rest.starts_with("/*")) break;
    require_lenient(at, "a comment");
    const std::size_t stop = rest[1] == '/'        ? rest.find_first_of("\r\n")
                             : at < unclosed_from_ ? rest.find("*/", 2)
                                                   : rest.npos;
    if (stop == std::string_view::npos && rest[1] == '*') {
      if (offset_of(end_) == piece_->text.size()) unclosed_from_ = at;
      fail(at, "the comment has no end");
    }
    at = stop == std::string_view::npos ? end_ : at + stop + (rest[1] == '*' ? 2 : 0);
  }
  return at;
}

const char* JsonReader::next_token(const char* at) const {
  at = skip_space(at);
  if (at == end_) fail(at, {});
  return at;
}

bool JsonReader::repairs(const char* at, std::string_view what, std::string_view meaning) {
  require_lenient(at, what);
  if (dialect_->repairs() && is_first_warning(offset_of(at))) warn(offset_of(at), std::string(what).append(meaning));
  return dialect_->repairs();
}

// `at` is in a string, on what JSON does not allow there.
char32_t JsonReader::read_unusual_character(const char*& at) {
  const char* const start = at;
  if (at < end_ && *at == '\t' && repairs(at, "a raw tab in a string", " is read as \\t")) {
    ++at;
    return '\t';
  }
  if (at == end_ || *at != '\\') fail(at, "control character in a string; is the closing quote missing?");
  const char32_t code = text::read_escaped_bytes(at, end_);
  if (code != text::kNoCodePoint &&
      repairs(start, "\\xNN in a string", " is read as a byte of UTF-8, or else of Latin-1"))
    return code;
  fail(start + 1 == end_ ? end_ : start, "bad escape in a string");
}

template <bool kBuild>
inline const char* JsonReader::read_string(const char* at, std::string_view& text) {
  const char* stop = find_string_stop(++at, end_);
  if (stop == end_ || *stop != '"') return read_escaped_string<kBuild>(at, stop, text);
  text = {at, stop};
  return stop + 1;
}

template <bool kBuild>
const char* JsonReader::read_escaped_string(const char* first, const char* at, std::string_view& text) {
  if (is_json5_) {
    std::string_view unused;  // Passing `text` itself would make a mere check store it for every string.
    return read_json5_string(first - 1, kBuild ? text : unused);
  }
  unescaped_.clear();
  for (;; at = find_string_stop(first = at, end_)) {
    if constexpr (kBuild) unescaped_.append(first, static_cast<std::size_t>(at - first));
    if (at < end_ && *at == '"') break;
    char32_t code = at < end_ && *at == '\\' ? text::read_json_escape(at, end_) : text::kNoCodePoint;
    if (code == text::kNoCodePoint) code = read_unusual_character(at);
    if constexpr (kBuild) text::append_utf8(unescaped_, code);
  }
  if constexpr (kBuild) text = decoded_.copy(unescaped_);
  return at + 1;
}

const char* JsonReader::read_word(const char* at, Kind& kind) const {
  const std::string_view rest(at, end_);
  kind = *at == 'n' ? Kind::null : Kind::boolean;
  if (rest.starts_with("true") || rest.starts_with("null")) return at + 4;
  if (rest.starts_with("false")) return at + 5;
  kind = Kind::number;
  for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
    if (!rest.starts_with(word)) continue;
    require_lenient(at, word);
    return at + word.size();
  }
  if (*at == '-' || text::is_digit(*at)) fail(at, "bad number");
  fail(at, *at == '\'' ? "expected a value; strings take double quotes" : "expected a value",
       Fault::Kind::expected_value);
}

template <bool kBuild>
[[gnu::always_inline]] inline const char* JsonReader::read_scalar(const char* at, Tree& tree) {
  if (*at == '"') {
    std::string_view text;
    const char* next = read_string<kBuild>(at, text);
    if constexpr (kBuild) tree.leaf(padded_symbol(Kind::string, text), text, {offset_of(at), offset_of(next)});
    return next;
  }
  if (is_json5_) [[unlikely]] {
    return read_json5_scalar(at, kBuild ? &tree : nullptr);
  }
  Kind kind = Kind::number;
  const char* next = text::skip_json_number(at, end_);
  if (next == nullptr) next = read_word(at, kind);
  if constexpr (kBuild) {
    const std::string_view text(at, next);
    tree.leaf(kind == Kind::number ? plain_symbol(kind) : padded_symbol(kind, text), text,
              {offset_of(at), offset_of(next)});
  }
  return next;
}

template <bool kBuild>
inline const char* JsonReader::read_key(const char* at, Tree& tree) {
  if (*at != '"') [[unlikely]] {
    return read_json5_key(at, kBuild ? &tree : nullptr);
  }
  std::string_view key;
  const char* colon = token(read_string<kBuild>(at, key));
  if constexpr (kBuild) tree.open(padded_symbol(Kind::key, key), key, offset_of(at));
  if (*colon != ':') fail(colon, "expected ':' after the key");
  return token(colon + (colon[1] == ' ' ? 2 : 1));
}

template <bool kBuild>
const char* JsonReader::read_value(const char* at, Tree& tree) {
  const std::size_t deepest = deepest_;
  closers_.resize(kMaxDepth + 1);
  char* const closers = closers_.data();
  std::size_t depth = 0;
  char closer = '\0';
  for (;;) {
    bool is_closing = false;
    if (*at == '{' || *at == '[') {
      if (depth >= deepest) fail(at, kTooDeep, Fault::Kind::too_deep);
      closers[depth++] = closer;
      closer = *at == '{' ? '}' : ']';
      if constexpr (kBuild) tree.open(plain_symbol(*at == '{' ? Kind::object : Kind::array), {}, offset_of(at));
      at = token(at + 1);
      is_closing = *at == closer;
      if (!is_closing) {
        if (closer == '}') at = read_key<kBuild>(at, tree);
        continue;
      }
    } else {
      at = read_scalar<kBuild>(at, tree);
    }
    // A value has ended, unless the container is empty. Close all that end here.
    for (;; is_closing = false) {
      if (!is_closing) {
        if (depth == 0) return at;
        if (kBuild && closer == '}') tree.close(offset_of(at));
        at = token(at);
        if (*at == ',') {
          const char* comma = at;
          at = token(at + 1);
          if (*at != closer) break;
          require_lenient(comma, "a trailing comma");
        }
        if (*at != closer) fail_at_separator(at, closer == '}');
      }
      if constexpr (kBuild) tree.close(offset_of(at + 1));
      closer = closers[--depth];
      ++at;
    }
    if (closer == '}') at = read_key<kBuild>(at, tree);
  }
}

template <bool kIsSound>
inline const char* JsonReader::read_projected_string(const char* at, std::string_view& text) {
  if constexpr (kIsSound) {
    // The next token need not wait for the search for a backslash.
    const char* const quote = sound_.closing_quote(at + 1);
    if (text::find_first(at + 1, quote, [](ByteVector c) { return c == '\\'; }) == quote) [[likely]] {
      text = {at + 1, quote};
      return quote + 1;
    }
  }
  return read_string<true>(at, text);
}

template <bool kIsSound>
[[gnu::always_inline]] inline const char* JsonReader::read_projected_value(const char* at, const Projection& projection,
                                                                           Tree& tree) {
  if (*at == '"') {
    std::string_view text;
    const char* const next = read_projected_string<kIsSound>(at, text);
    tree.leaf(padded_symbol(Kind::string, text), text, {offset_of(at), offset_of(next)});
    return next;
  }
  if (*at != '{' && *at != '[') return read_scalar<true>(at, tree);
  if (projection.is_whole || projected_levels_ == 0) return read_value<true>(at, tree);
  return read_projected_container<kIsSound>(at, projection, tree);
}

template <bool kIsSound>
[[gnu::always_inline]] inline const char* JsonReader::read_projected_member(const char* at,
                                                                            const Projection& projection, Tree& tree) {
  if (!kIsSound && *at != '"') [[unlikely]] {
    at = read_value<true>(read_json5_key(at, &tree), tree);
    tree.close(offset_of(at));
    return at;
  }
  std::string_view key;
  const char* const colon = token(read_projected_string<kIsSound>(at, key));
  if (!kIsSound && *colon != ':') fail(colon, "expected ':' after the key");
  // A branch is predicted, where adding 1 or 2 would make all that follows wait for this byte.
  const char* const value = colon[1] == ' ' ? token(colon + 2) : token(colon + 1);
  const bool has_container = *value == '{' || *value == '[';
  if (const Projection* const own = projection.of_member(key); own != nullptr && (own->needs_scalar || has_container)) {
    if (*value == '"') {
      std::string_view text;
      const char* const next = read_projected_string<kIsSound>(value, text);
      tree.member(padded_symbol(Kind::key, key), key, offset_of(at), padded_symbol(Kind::string, text), text,
                  {offset_of(value), offset_of(next)});
      return next;
    }
    tree.open(padded_symbol(Kind::key, key), key, offset_of(at));
    at = read_projected_value<kIsSound>(value, *own, tree);
    tree.close(offset_of(at));
    return at;
  }
  note_shortcut(projection.is_deep ? Shortcut::scalar_left_out_at_any_depth : Shortcut::member_left_out);
  if (has_container) return check_inner_value(value, tree);
  note_shortcut(Shortcut::string_skipped_by_masks, kIsSound && *value == '"');
  return kIsSound && *value == '"' ? sound_.closing_quote(value + 1) + 1 : read_scalar<false>(value, tree);
}

template <bool kIsSound>
const char* JsonReader::read_projected_container(const char* at, const Projection& projection, Tree& tree) {
  const bool is_object = *at == '{';
  const char closer = is_object ? '}' : ']';
  tree.open(plain_symbol(is_object ? Kind::object : Kind::array), {}, offset_of(at));
  if (is_object ? projection.members.empty() && projection.other_members == nullptr : projection.items == nullptr) {
    at = check_inner_value(at, tree);
    tree.close(offset_of(at));
    return at;
  }
  --projected_levels_;
  --deepest_;
  for (at = token(at + 1); *at != closer;) {
    at = token(is_object ? read_projected_member<kIsSound>(at, projection, tree)
                         : read_projected_value<kIsSound>(at, *projection.items, tree));
    if (*at == closer) break;
    if (*at != ',') fail_at_separator(at, is_object);
    const char* const comma = at;
    at = token(at + 1);
    if (*at == closer) require_lenient(comma, "a trailing comma");
  }
  ++deepest_;
  ++projected_levels_;
  tree.close(offset_of(at + 1));
  return at + 1;
}

// Following a projection recurses, so all that lies below a few levels is built whole.
const char* JsonReader::build_value(const char* at, const Projection* projection, Tree& tree) {
  constexpr std::size_t kMostLevels = 16;
  if (projection == nullptr || projection->is_whole || (*at != '{' && *at != '[')) return read_value<true>(at, tree);
  note_shortcut(Shortcut::child_projected, outer_ != nullptr);
  // The masks pay only if there are containers to skip.
  if (!projection->is_deep) sound_.look_ahead(at, end_);
  // A fault may leave the reader some levels down.
  struct DepthGuard {
    std::size_t& deepest;
    std::size_t before;
    ~DepthGuard() { deepest = before; }
  };
  const DepthGuard guard{deepest_, deepest_};
  projected_levels_ = std::min(kMostLevels, deepest_);
  return sound_.end_of(at, end_) != nullptr ? read_projected_value<true>(at, *projection, tree)
                                            : read_projected_value<false>(at, *projection, tree);
}

template const char* JsonReader::read_value<false>(const char*, Tree&);
template const char* JsonReader::read_value<true>(const char*, Tree&);
template const char* JsonReader::read_key<false>(const char*, Tree&);
template const char* JsonReader::read_key<true>(const char*, Tree&);

}  // namespace barq::engine
