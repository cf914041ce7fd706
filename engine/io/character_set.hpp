#pragma once

#include <map>
#include <optional>

#include "engine/io/transcoding.hpp"

namespace barq::engine {

// The characters that an encoding can write, and that barq would then read back.
class CharacterSet {
 public:
  // An empty name stands for UTF-8.
  explicit CharacterSet(std::string encoding) : encoding_(std::move(encoding)) {}

  const std::string& encoding() const { return encoding_; }
  // Gives the offset of the first character of the text that the encoding cannot write, or npos.
  std::size_t find_lacking(std::string_view text);

 private:
  bool has(std::string_view character);

  std::string encoding_;
  std::optional<Converter> encoder_;  // The two converters are opened for the first character beyond ASCII.
  std::optional<Decoder> decoder_;
  std::map<std::string, bool, std::less<>> known_;
};

}  // namespace barq::engine
