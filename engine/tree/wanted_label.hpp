#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace barq::engine {

// A text that many labels are compared with. Up to 16 bytes are compared inline, without memcmp.
class WantedLabel {
 public:
  WantedLabel() = default;
  explicit WantedLabel(std::string_view text) : text_(text) {
    std::memset(masks_, 0xFF, text.copy(reinterpret_cast<char*>(words_), sizeof words_));
  }

  const std::string& text() const { return text_; }

  bool is(std::string_view padded_label) const {
    if (padded_label.size() != text_.size()) return false;
    if (text_.size() > sizeof words_ || text_.empty()) return padded_label == text_;
    std::uint64_t words[2];
    std::memcpy(words, padded_label.data(), sizeof words);
    return (((words[0] ^ words_[0]) & masks_[0]) | ((words[1] ^ words_[1]) & masks_[1])) == 0;
  }

 private:
  std::string text_;
  std::uint64_t words_[2] = {};
  std::uint64_t masks_[2] = {};
};

}  // namespace barq::engine
