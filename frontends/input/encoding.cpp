#include "frontends/input/encoding.hpp"

#include "frontends/input/converter.hpp"
#include "text/ascii.hpp"

namespace barq::front {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kLongestDeclaration = 4096;

// iconv knows most spellings, and the rest once their punctuation is gone.
std::string iconv_name(std::string_view written) {
  std::string normal = normal_encoding_name(written);
  return normal.empty() || (!is_known_encoding(std::string(written)) && is_known_encoding(normal))
             ? normal
             : std::string(written);
}

std::optional<Encoding> from_declaration(std::string_view head, bool has_ended) {
  constexpr auto kEbcdicStart = "\x4C\x6F\xA7\x94"sv;
  std::string decoded;
  if (!has_ended && head.size() < kEbcdicStart.size() && kEbcdicStart.starts_with(head)) return std::nullopt;
  if (head.starts_with(kEbcdicStart)) {
    if (Converter ebcdic("UTF-8", "IBM037"); ebcdic.is_open()) head = decoded = ebcdic.convert_all(head);
  }
  const std::string_view text = text::trimmed(head);
  const bool may_declare = text.starts_with("<?xml") || "<?xml"sv.starts_with(text);
  if (may_declare && !has_ended && text.find('>') == std::string_view::npos && head.size() < kLongestDeclaration) {
    return std::nullopt;
  }
  // A declaration that can be read byte by byte is wrong to claim UTF-16, as some writers' do.
  const std::string_view name = declared_encoding(text);
  return Encoding{is_wide_encoding(normal_encoding_name(name)) ? "" : iconv_name(name), 0, false};
}

}  // namespace

std::optional<Encoding> detect_encoding(std::string_view head, bool has_ended, const std::string& chosen) {
  constexpr std::pair<std::string_view, const char*> kMarks[] = {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                 {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                 {"\xFF\xFE"sv, "UTF-16LE"},
                                                                 {"\xFE\xFF"sv, "UTF-16BE"},
                                                                 {"\xEF\xBB\xBF"sv, ""}};
  for (const auto& [mark, name] : kMarks) {
    if (head.starts_with(mark)) return Encoding{name, mark.size(), true};
    if (!has_ended && mark.starts_with(head)) return std::nullopt;
  }
  // A document starts with an ASCII character.
  const auto is_zero = [&](std::size_t at) { return at < head.size() && head[at] == '\0'; };
  if (!has_ended && head.size() < (is_zero(0) || is_zero(1) ? 4 : 2)) return std::nullopt;
  if (is_zero(0) && is_zero(1) && is_zero(2) && head.size() > 3 && !is_zero(3)) return Encoding{"UTF-32BE", 0, true};
  if (is_zero(0) && head.size() > 1 && !is_zero(1)) return Encoding{"UTF-16BE", 0, true};
  if (!is_zero(0) && is_zero(1)) return Encoding{is_zero(2) && is_zero(3) ? "UTF-32LE" : "UTF-16LE", 0, true};
  if (!chosen.empty()) return Encoding{iconv_name(chosen), 0, true};
  return from_declaration(head, has_ended);
}

std::string_view declared_encoding(std::string_view text) {
  if (!text.starts_with("<?xml") || text.size() < 6 || !text::is_space(text[5])) return {};
  text = text.substr(0, text.find('>'));
  const std::size_t quote = text.find_first_of("\"'", text.find("encoding"));
  if (quote == std::string_view::npos) return {};
  const std::string_view name = text.substr(quote + 1, text.find(text[quote], quote + 1) - quote - 1);
  // iconv reads a suffix such as //IGNORE as an order to drop bad bytes.
  return name.find('/') == std::string_view::npos ? name : std::string_view();
}

std::string normal_encoding_name(std::string_view name) {
  std::string normal;
  for (const char c : name) {
    if (text::is_digit(c)) normal += c;
    if (text::is_letter(c)) normal += static_cast<char>(c & ~0x20);
  }
  return normal == "UTF8" ? "" : normal;
}

bool is_wide_encoding(std::string_view normal_name) {
  return normal_name.starts_with("UTF16") || normal_name.starts_with("UTF32") || normal_name.starts_with("UCS") ||
         normal_name == "UNICODE";
}

bool is_known_encoding(const std::string& name) {
  const std::string normal = normal_encoding_name(name);
  return normal.empty() ? !name.empty() : Converter("UTF-8", name).is_open();
}

}  // namespace barq::front
