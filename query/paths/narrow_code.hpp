// A code with one byte for each character, made up as the characters come. ASCII stands for itself.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "engine/text/utf8.hpp"

namespace barq::query {

class NarrowCode {
 public:
  // Past this many characters outside ASCII, all others share one byte.
  static constexpr std::size_t kMostCharacters = 127;

  bool is_ambiguous() const { return is_ambiguous_; }

  void append(std::string& out, std::string_view utf8) {
    const char* const end = utf8.data() + utf8.size();
    for (const char* at = utf8.data(); at < end;) {
      if ((*at & 0x80) == 0) {
        out += *at++;
        continue;
      }
      const char32_t character = text::read_any_bytes(at, end);
      const std::size_t place = std::min(characters_.find(character), characters_.size());
      if (place == kMostCharacters) is_ambiguous_ = true;
      if (place == characters_.size() && !is_ambiguous_) characters_ += character;
      out += static_cast<char>(0x80 + place);
    }
  }

  std::string encoded(std::string_view utf8) {
    std::string out;
    append(out, utf8);
    return out;
  }

  // The code must not be ambiguous.
  std::string decoded(std::string_view bytes) const {
    std::string utf8;
    for (const char byte : bytes)
      text::append_utf8(utf8, (byte & 0x80) == 0 ? static_cast<char32_t>(byte) : characters_.at(byte & 0x7F));
    return utf8;
  }

 private:
  std::u32string characters_;
  bool is_ambiguous_ = false;
};

}  // namespace barq::query
