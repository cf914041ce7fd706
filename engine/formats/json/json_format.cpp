#include <algorithm>

#include "engine/formats/format.hpp"
#include "engine/formats/json/json_cutter.hpp"
#include "engine/formats/json/json_detection.hpp"
#include "engine/formats/json/json_reader.hpp"
#include "engine/formats/json/json_typesetter.hpp"
#include "engine/formats/json/log_cutter.hpp"
#include "engine/formats/json/log_reader.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

bool escapes_wanted_character(std::string_view text, std::size_t at, const ByteSet& wanted) {
  const char* escape = text.data() + at;
  const auto read = escape[1] == 'x' ? text::read_escaped_bytes : text::read_json_escape;
  const char32_t code = read(escape, text.data() + text.size());
  if (code == text::kNoCodePoint) return false;
  std::string bytes;
  text::append_utf8(bytes, code);
  return wanted[static_cast<unsigned char>(bytes[0])];
}

// Paths are JSON Pointers (RFC 6901).
class JsonFormat : public DocumentFormat {
 public:
  explicit constexpr JsonFormat(std::uint8_t number, const DocumentFormat* loosens, bool has_line_prefixes = false)
      : DocumentFormat({.number = number,
                        .scalars = Scalars::typed,
                        .root_has_step = false,
                        .has_commas = true,
                        .has_line_prefixes = has_line_prefixes,
                        .loosens = loosens}) {}

  bool opens_document(std::string_view line, LineContext context) const override { return opens_json(line, context); }
  LineKind classify_line(std::string_view line) const override { return classify_json_line(line); }
  bool is_plausible(std::string_view head) const override { return is_plausible_json(head); }

  std::unique_ptr<PieceSource> make_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                           Piece prototype) const override {
    return make_json_cutter(std::move(source), sizes, std::move(prototype));
  }

  std::unique_ptr<Reader> make_reader() const override { return std::make_unique<JsonReader>(); }

  void require_strict_encoding(const Encoding& encoding) const override {
    if (encoding.mark_size > 0 || !encoding.name.empty())
      throw ReadError("strict JSON is UTF-8 without a byte-order mark");
  }

  void append_key_label(std::string& out, std::string_view key) const override {
    text::append_json_string(out, key);
    out += ':';
  }

  void append_key_step(std::string& path, std::string_view key) const override {
    path += '/';
    text::append_pointer_token(path, key);
  }

  std::string counted_name(const Tree& /*tree*/, Node /*child*/) const override { return {}; }

  void append_counted_step(std::string& path, std::string_view /*name*/, std::uint64_t siblings_before) const override {
    path += '/';
    text::append_number(path, siblings_before);
  }

  void append_missing_step(std::string& path, Kind /*kind*/, std::string_view /*name*/,
                           std::uint64_t siblings_before) const override {
    append_counted_step(path, {}, siblings_before);
  }

  // Characters that have a short escape are left out, so only \u and \x can hide what remains.
  bool spell(Kind kind, std::string_view label, std::vector<Needle>& needles, ByteSet& wanted) const override {
    if (kind == Kind::boolean || kind == Kind::null) {
      needles.push_back({std::string(label)});
      return true;
    }
    const auto is_plain = [](char c) { return static_cast<unsigned char>(c) >= 0x20 && !text::is_one_of(c, "\"\\/"); };
    const std::string plain(text::longest_stretch(label, is_plain));
    if (plain.empty() && !label.empty()) return false;
    needles.push_back({plain == label ? '"' + plain + '"' : plain});
    for (const char c : plain) wanted.set(static_cast<unsigned char>(c));
    const bool is_ascii = std::ranges::all_of(plain, [](char c) { return (c & 0x80) == 0; });
    needles.push_back({is_ascii ? "\\u00" : "\\u", escapes_wanted_character, "\\x"});
    return true;
  }

  bool spell_fragment(const std::string& fragment, std::vector<Needle>& needles, ByteSet& wanted) const override {
    for (const char c : fragment) wanted.set(static_cast<unsigned char>(c)).set(static_cast<unsigned char>(c & ~0x20));
    needles.insert(needles.end(),
                   {{.text = fragment, .ignores_case = true}, {"\\u00", escapes_wanted_character, "\\x"}});
    return true;
  }

  std::unique_ptr<Typesetter> make_typesetter(TextView& text, Rewriter& out, const std::string& head,
                                              bool /*keeps_space*/) const override {
    return make_json_typesetter(text, out, head);
  }

 protected:
  ~JsonFormat() = default;
};

class PlainJsonFormat final : public JsonFormat {
 public:
  constexpr PlainJsonFormat() : JsonFormat(0, nullptr) {}
};

constexpr PlainJsonFormat kJson;

class Json5Format final : public JsonFormat {
 public:
  constexpr Json5Format() : JsonFormat(2, &kJson) {}

  std::unique_ptr<Reader> make_reader() const override { return std::make_unique<JsonReader>(Syntax::json5); }

  // An escape or a continued line can stand between any two characters.
  bool spell(Kind /*kind*/, std::string_view /*label*/, std::vector<Needle>& /*needles*/,
             ByteSet& /*wanted*/) const override {
    return false;
  }
  bool spell_fragment(const std::string& /*fragment*/, std::vector<Needle>& /*needles*/,
                      ByteSet& /*wanted*/) const override {
    return false;
  }
};

class LogFormat final : public JsonFormat {
 public:
  constexpr LogFormat() : JsonFormat(3, &kJson, true) {}

  bool is_plausible(std::string_view head) const override { return is_plausible_log(head); }

  std::unique_ptr<PieceSource> make_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                           Piece prototype) const override {
    return make_log_cutter(std::move(source), sizes, std::move(prototype));
  }

  std::unique_ptr<Reader> make_reader() const override { return std::make_unique<LogReader>(); }
};

constexpr LogFormat kLog;
constexpr Json5Format kJson5;

}  // namespace

const DocumentFormat& json_format() { return kJson; }
const DocumentFormat& json5_format() { return kJson5; }
const DocumentFormat& log_format() { return kLog; }

}  // namespace barq::engine
