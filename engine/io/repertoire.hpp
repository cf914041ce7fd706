#pragma once

#include <map>
#include <optional>

#include "engine/io/transcoding.hpp"

namespace barq::engine {

// The characters that an encoding can write, and that barq would then read back.
class Repertoire {
 public:
  // An empty name is UTF-8.
  explicit Repertoire(std::string encoding) : encoding_(std::move(encoding)) {}

  const std::string& encoding() const { return encoding_; }
  // The offset of the first character that it lacks, or npos.
  std::size_t find_lacking(std::string_view text);

 private:
  bool has(std::string_view character);

  std::string encoding_;
  std::optional<Converter> encoder_;  // Both are opened for the first character beyond ASCII.
  std::optional<Decoder> decoder_;
  std::map<std::string, bool, std::less<>> known_;
};

}  // namespace barq::engine
