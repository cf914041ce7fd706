#include "engine/formats/format.hpp"
#include "engine/formats/xml/markup.hpp"
#include "engine/formats/xml/xml_cutter.hpp"
#include "engine/formats/xml/xml_reader.hpp"
#include "engine/formats/xml/xml_typesetter.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"
#include "engine/text/utf8.hpp"
#include "engine/text/xml_names.hpp"

namespace barq::engine {
namespace {

// The predefined entities stand for characters that no needle has.
bool may_stand_for_plain_text(std::string_view text, std::size_t at, const ByteSet& /*wanted*/) {
  const char* reference = text.data() + at;
  return reference[1] == '#' || text::read_xml_reference(reference, text.data() + text.size()) == text::kNoCodePoint;
}

bool splits_a_word(std::string_view text, std::size_t at, const ByteSet& /*wanted*/) {
  return at > 0 && !text::is_one_of(text[at - 1], " \t\r\n>");
}

void add_signs_of_hidden_words(std::vector<Needle>& needles) {
  needles.insert(needles.end(), {{"&", may_stand_for_plain_text}, {"]]>"}, {"<!", splits_a_word, "<?"}});
}

// Paths are XPath: /a[1]/b[2], /a[1]/@id and /a[1]/text()[1], with names as they are written.
class XmlFormat final : public DocumentFormat {
 public:
  constexpr XmlFormat()
      : DocumentFormat({.number = 1, .scalars = Scalars::untyped, .root_has_step = true, .has_commas = false}) {}

  bool opens_document(std::string_view line, LineContext /*context*/) const override {
    return line.size() > 1 && line[0] == '<' &&
           (text::is_letter(line[1]) || text::is_one_of(line[1], "_:!?") || (line[1] & 0x80) != 0);
  }

  // A line that opens no document is the remains of one if it has the end of a tag, or a declaration.
  LineKind classify_line(std::string_view line) const override {
    const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
    return has("</") || has("/>") || has("<?xml") || line.ends_with("\">") ? LineKind::damaged : LineKind::plain;
  }

  bool is_plausible(std::string_view head) const override {
    if (text::trimmed(head).starts_with("<?xml")) return true;
    head = without_leading_comments(head, {{"<!--", "-->"}});
    if (starts_as_html(head)) return false;
    if (head.starts_with("<!DOCTYPE")) return true;
    // A tag must have a name and then its end or an attribute, unlike `<VirtualHost *:80>`.
    const char* const end = head.data() + head.size();
    const char* const name_end = head.starts_with('<') ? text::skip_xml_name(head.data() + 1, end) : head.data();
    const std::string_view rest = text::trimmed({name_end, end});
    const std::string_view after_name =
        text::trimmed({text::skip_xml_name(rest.data(), rest.data() + rest.size()), end});
    return name_end - head.data() > 1 &&
           (rest.starts_with('>') || rest.starts_with("/>") || after_name.starts_with('='));
  }

  std::unique_ptr<PieceSource> make_cutter(std::shared_ptr<ByteSource> source, const CutOptions& sizes,
                                           Piece prototype) const override {
    return make_xml_cutter(std::move(source), sizes, std::move(prototype));
  }

  std::unique_ptr<Reader> make_reader() const override { return std::make_unique<XmlReader>(); }

  // XML allows any encoding. The reader compares it with what each document declares.
  void require_strict_encoding(const Encoding& /*encoding*/) const override {}

  void append_key_label(std::string& out, std::string_view key) const override { out.append("@").append(key); }

  // No name has a slash, but a test on a name, which stands in the step of a missing attribute, may.
  void append_key_step(std::string& path, std::string_view key) const override {
    path += "/@";
    text::append_pointer_token(path, key);
  }

  std::string counted_name(const Tree& tree, Node child) const override {
    return tree.kind(child) == Kind::element ? written_name(tree, child) : kTextStep;
  }

  void append_counted_step(std::string& path, std::string_view name, std::uint64_t siblings_before) const override {
    path += '/';
    path += name;
    path += '[';
    text::append_number(path, siblings_before + 1);
    path += ']';
  }

  void append_missing_step(std::string& path, Kind kind, std::string_view name,
                           std::uint64_t /*siblings_before*/) const override {
    path.append("/").append(kind == Kind::element ? name : kind == Kind::hole ? "node()" : kTextStep);
  }

  // White space and the predefined entities' characters are left out. A name has one spelling only, but a word of
  // text can hide behind a reference, or be split by CDATA, a comment or an instruction.
  bool spell(Kind kind, std::string_view label, std::vector<Needle>& needles, ByteSet& /*wanted*/) const override {
    const auto is_plain = [](char c) { return !text::is_one_of(c, " \t\r\n<>&\"'"); };
    const std::string_view plain = text::longest_stretch(label, is_plain);
    if (plain.empty()) return false;
    needles.push_back({std::string(plain)});
    if (kind == Kind::string) add_signs_of_hidden_words(needles);
    return true;
  }

  bool spell_fragment(const std::string& fragment, std::vector<Needle>& needles, ByteSet& /*wanted*/) const override {
    needles.push_back({.text = fragment, .ignores_case = true});
    add_signs_of_hidden_words(needles);
    return true;
  }

  std::unique_ptr<Typesetter> make_typesetter(TextView& text, Rewriter& out, const std::string& head,
                                              bool keeps_space) const override {
    return make_xml_typesetter(text, out, head, keeps_space);
  }
};

constexpr XmlFormat kXml;

}  // namespace

const DocumentFormat& xml_format() { return kXml; }

}  // namespace barq::engine
