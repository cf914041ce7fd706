#include "engine/io/encoding.hpp"

#include "engine/io/converter.hpp"
#include "engine/text/ascii.hpp"
#include "engine/text/utf8.hpp"

namespace barq::engine {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kLongestDeclaration = 4096;
constexpr std::size_t kLongestCommentsBefore = std::size_t{1} << 20;

// iconv knows most spellings, and the rest once their punctuation is gone.
std::string iconv_name(std::string_view written) {
  std::string normal = normal_encoding_name(written);
  return normal.empty() || (!is_known_encoding(std::string(written)) && is_known_encoding(normal))
             ? normal
             : std::string(written);
}

// Gives the text from where a declaration would stand, or nothing if a comment has not ended yet. A banner is not
// waited for, since it may be the start of a log: if it hides a declaration that matters, the reader says so.
std::optional<std::string_view> past_comments_and_banner(std::string_view head) {
  head = text::trimmed(head);
  if (!head.empty() && !text::is_one_of(head[0], "<{")) {
    const std::size_t line = head.find("\n<");
    if (line != std::string_view::npos) head.remove_prefix(line + 1);
  }
  while (head.starts_with("<!--") || (head.size() > 1 && "<!--"sv.starts_with(head))) {
    const std::size_t end = head.find("-->");
    if (end == std::string_view::npos) return std::nullopt;
    head = text::trimmed(head.substr(end + 3));
  }
  return head;
}

// What an encoding makes of all the characters of the basic plane that it has.
std::string all_characters_in(const std::string& name) {
  std::string all;
  for (char32_t code = 0; code < 0xFFFE; ++code) {
    if (!text::is_surrogate(code)) text::append_utf8(all, code);
  }
  Converter converter((name.empty() ? "UTF-8" : name) + "//IGNORE", "UTF-8");
  if (!converter.is_open()) return name;
  std::string encoded(all.size() * 8, '\0');
  std::size_t size = 0;
  std::string_view rest = all;
  for (std::size_t left = 0; !rest.empty() && rest.size() != left;) {
    left = rest.size();
    size += converter.convert(&rest, encoded.data() + size, encoded.size() - size);
  }
  encoded.resize(size);
  return encoded;
}

std::optional<Encoding> from_declaration(std::string_view head, bool has_ended) {
  constexpr auto kEbcdicStart = "\x4C\x6F\xA7\x94"sv;
  std::string decoded;
  if (!has_ended && head.size() < kEbcdicStart.size() && kEbcdicStart.starts_with(head)) return std::nullopt;
  if (head.starts_with(kEbcdicStart)) {
    if (Converter ebcdic("UTF-8", "IBM037"); ebcdic.is_open()) head = decoded = ebcdic.convert_all(head);
  }
  const std::optional<std::string_view> rest = past_comments_and_banner(head);
  if (!rest && !has_ended && head.size() < kLongestCommentsBefore) return std::nullopt;
  const std::string_view text = rest.value_or("");
  const bool may_declare = text.starts_with("<?xml") || "<?xml"sv.starts_with(text);
  if (may_declare && !has_ended && text.find('>') == std::string_view::npos && text.size() < kLongestDeclaration &&
      head.size() < kLongestCommentsBefore) {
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

bool is_same_encoding(std::string_view left, std::string_view right) {
  if (normal_encoding_name(left) == normal_encoding_name(right)) return true;
  // iconv does not tell aliases, so they are told by what they do. That takes milliseconds, so the last answer is kept.
  thread_local std::pair<std::string, std::string> asked;
  thread_local bool answer = true;
  if (asked.first != left || asked.second != right) {
    answer = all_characters_in(iconv_name(left)) == all_characters_in(iconv_name(right));
    asked = {std::string(left), std::string(right)};
  }
  return answer;
}

bool is_known_encoding(const std::string& name) {
  const std::string normal = normal_encoding_name(name);
  return normal.empty() ? !name.empty() : Converter("UTF-8", name).is_open();
}

}  // namespace barq::engine
