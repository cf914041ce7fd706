#include "engine/io/character_set.hpp"

#include "engine/text/utf8.hpp"

namespace barq::engine {

std::size_t CharacterSet::find_lacking(std::string_view text) {
  if (encoding_.empty()) return std::string_view::npos;
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); at < end;) {
    const char* const start = at;
    const char32_t code = text::read_any_bytes(at, end);
    if (code >= 0x80 && !text::is_surrogate(code) && !has({start, at}))
      return static_cast<std::size_t>(start - text.data());
  }
  return std::string_view::npos;
}

bool CharacterSet::has(std::string_view character) {
  if (const auto known = known_.find(character); known != known_.end()) return known->second;
  if (!encoder_) {
    encoder_.emplace(encoding_, "UTF-8");
    decoder_.emplace(encoding_);
  }
  const std::string bytes = encoder_->convert_all(character);
  std::string_view in = bytes;
  char out[2 * Decoder::kLongestOutput];
  std::size_t size = decoder_->decode(in, out, Decoder::kLongestOutput);
  size += decoder_->flush(out + size, sizeof out - size);
  return known_[std::string(character)] = std::string_view(out, size) == character;
}

}  // namespace barq::engine
