#include "frontends/output/escape.hpp"

#include <algorithm>

namespace barq::output {
namespace {

struct Character {
  char32_t code;
  std::size_t size;
};

// A byte that is not UTF-8 reads as a lone low surrogate, as in Python's file names.
Character read_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const Character stray{0xDC00U + lead, 1};
  if (lead < 0x80) return {lead, 1};
  const std::size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || size > text.size()) return stray;
  char32_t code = lead & (0x7FU >> size);
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xC0) != 0x80) return stray;
    code = code << 6 | static_cast<char32_t>(next & 0x3F);
  }
  return (size == 3 && code < 0x800) || (size == 4 && (code < 0x10000 || code > 0x10FFFF)) ? stray
                                                                                           : Character{code, size};
}

void append_escape(std::string& out, char32_t code) {
  if (code == '\n' || code == '\t' || code == '\r') {
    out += code == '\n' ? "\\n" : code == '\t' ? "\\t" : "\\r";
    return;
  }
  out += "\\u";
  for (int shift = 12; shift >= 0; shift -= 4) out += "0123456789abcdef"[(code >> shift) & 0xF];
}

void append_escaped(std::string& out, std::string_view text, std::string_view kept, bool in_json) {
  while (!text.empty()) {
    const auto is_plain = [](char c) { return c >= ' ' && c < '\x7F' && c != '"' && c != '\\'; };
    const auto plain = static_cast<std::size_t>(std::ranges::find_if_not(text, is_plain) - text.begin());
    out.append(text.data(), plain);
    text.remove_prefix(plain);
    if (text.empty()) return;
    const auto [code, size] = read_character(text);
    const bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0xD800 && code < 0xE000);
    if (is_control && kept.find(text[0]) == std::string_view::npos) {
      append_escape(out, code);
    } else {
      if (in_json && code < 0x80) out += '\\';
      out.append(text.data(), size);
    }
    text.remove_prefix(size);
  }
}

bool is_formula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r')) return true;
  text.remove_prefix(std::min(text.find_first_not_of(" \n"), text.size()));
  const bool is_negative_number = text.size() > 1 && text[0] == '-' && text[1] >= '0' && text[1] <= '9' &&
                                  text.find_first_not_of("0123456789.", 1) == std::string_view::npos;
  return text.find_first_of("=+-@") == 0 && text != "-" && !is_negative_number;
}

}  // namespace

void append_printable(std::string& out, std::string_view text, std::string_view kept) {
  append_escaped(out, text, kept, false);
}

void append_json_string(std::string& out, std::string_view text) {
  append_escaped(out += '"', text, {}, true);
  out += '"';
}

void append_csv_field(std::string& out, std::string_view text, bool on_terminal) {
  std::string field = is_formula(text) ? "'" : "";
  append_printable(field, text, on_terminal ? "" : "\t\r\n");
  // Spreadsheets in many languages split at semicolons.
  if (field.find_first_of(",;\"\t\r\n") == std::string::npos) {
    out += field;
    return;
  }
  out += '"';
  for (const char c : field) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

}  // namespace barq::output
