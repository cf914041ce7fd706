#include "frontends/input/encoding.hpp"

#include <iconv.h>

#include <cerrno>

#include "text/ascii.hpp"

namespace barq::front {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kLongestDeclaration = 4096;
// Stands, with two letters after it, for a byte that the encoding does not allow. It is not UTF-8, so a reader reports
// it and goes on as after any other fault, and a rejected record can still get its bytes back.
constexpr char kBadByte = '\xFF';

class Converter {
 public:
  Converter(const std::string& to, const std::string& from) : handle_(::iconv_open(to.c_str(), from.c_str())) {}
  ~Converter() {
    if (is_open()) ::iconv_close(handle_);
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;

  bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }
  bool has_failed() const { return has_failed_; }

  // With no input, it writes what the encoding's state holds back.
  std::size_t convert(std::string_view* in, char* out, std::size_t capacity) {
    char* next = in != nullptr ? const_cast<char*>(in->data()) : nullptr;
    std::size_t left = in != nullptr ? in->size() : 0;
    std::size_t room = capacity;
    has_failed_ = ::iconv(handle_, &next, &left, &out, &room) == static_cast<std::size_t>(-1) && errno == EILSEQ;
    if (in != nullptr) in->remove_prefix(in->size() - left);
    return capacity - room;
  }

  std::string convert_all(std::string_view text) {
    std::string converted(text.size() * 4 + 16, '\0');
    std::size_t size = text.empty() ? 0 : convert(&text, converted.data(), converted.size());
    size += convert(nullptr, converted.data() + size, converted.size() - size);
    converted.resize(size);
    return converted;
  }

 private:
  iconv_t handle_;
  bool has_failed_ = false;
};

class Transcoder : public Filter {
 public:
  Transcoder(std::shared_ptr<ByteSource> inner, std::string encoding)
      : Filter(std::move(inner)), encoding_(std::move(encoding)), converter_("UTF-8", encoding_) {
    if (!converter_.is_open())
      throw ReadError("unknown encoding \"" + encoding_ + "\"; name the right one with --encoding");
  }

 private:
  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    if (in.empty()) return 0;
    std::size_t size = converter_.convert(&in, out, capacity);
    if (size > 0 || !converter_.has_failed()) return size;
    for (std::size_t left = std::min(unit_size_, in.size()); left > 0; --left, in.remove_prefix(1)) {
      const auto byte = static_cast<unsigned char>(in[0]);
      for (const int part : {int{kBadByte}, 'a' + (byte >> 4), 'a' + (byte & 0xF)})
        out[size++] = static_cast<char>(part);
    }
    return size;
  }

  std::size_t flush(char* out, std::size_t capacity) override { return converter_.convert(nullptr, out, capacity); }

  void check_end(std::string_view rest) override {
    if (!rest.empty()) fail("the input ends inside a character of " + encoding_);
  }

  std::string encoding_;
  Converter converter_;
  std::size_t unit_size_ = encoding_.starts_with("UTF-16") ? 2 : encoding_.starts_with("UTF-32") ? 4 : 1;
};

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

std::shared_ptr<ByteSource> to_utf8(std::shared_ptr<ByteSource> source, const std::string& encoding) {
  return std::make_shared<Transcoder>(std::move(source), encoding);
}

std::string from_utf8(std::string_view text, const std::string& encoding) {
  Converter converter(encoding, "UTF-8");
  if (!converter.is_open()) throw ReadError("unknown encoding \"" + encoding + "\"");
  std::string bytes;
  for (std::size_t bad = 0; (bad = text.find(kBadByte)) != std::string_view::npos && bad + 2 < text.size();
       text.remove_prefix(bad + 3)) {
    bytes += converter.convert_all(text.substr(0, bad));
    bytes += static_cast<char>((text[bad + 1] - 'a') * 16 + (text[bad + 2] - 'a'));
  }
  return bytes + converter.convert_all(text);
}

}  // namespace barq::front
