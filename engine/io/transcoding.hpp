// Text in other encodings than UTF-8, and the way back to its bytes.
//
// Encoding the text again would not do for the way back: CP932 has two codes for some characters, CP1258 composes
// accents, and ISO-2022 may shift at any point. So the bytes are kept as they are decoded, and a second decoder follows
// behind, to find where in them each offset of the text lies.
#pragma once

#include <bitset>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/io/byte_source.hpp"
#include "engine/io/converter.hpp"

namespace barq::engine {

// Decodes into UTF-8. A byte that the encoding does not allow becomes 0xFF and two letters. That is not UTF-8, so a
// reader reports it and goes on as after any other fault.
class Decoder {
 public:
  static constexpr std::size_t kLongestOutput = 16;  // One character or bad unit gives no more than this.

  // Throws ReadError if the encoding is unknown.
  explicit Decoder(const std::string& encoding);

  // Consumes from the front of `in`, and returns the bytes written. It needs room for kLongestOutput at the least.
  std::size_t decode(std::string_view& in, char* out, std::size_t capacity);
  // Writes what it held back in case more would follow.
  std::size_t flush(char* out, std::size_t capacity) { return converter_.convert(nullptr, out, capacity); }

 private:
  std::size_t restore_ascii(char* out, std::size_t size) const;
  bool ends_in_passed_fault(std::string_view consumed);

  std::string encoding_;
  Converter converter_;
  std::size_t unit_size_;
  std::vector<std::pair<char, std::string_view>> restored_;  // ASCII characters, and what iconv gives in their place.
  std::optional<Converter> probe_;
};

// The bytes of one stream that have been decoded and not yet passed. Beyond a few megabytes they wait on disk.
class SourceBytes {
 public:
  // The stream starts at this offset in the decoded text.
  explicit SourceBytes(const std::string& encoding, std::uint64_t first_offset = 0);

  // The thread that decodes the stream calls this.
  void append(std::string_view bytes);

  // One other thread makes the calls below. Offsets are in the decoded text, lie between characters, and never go back.
  void drop_before(std::uint64_t offset);
  // Moves the bytes before the offset out of memory, where there are many.
  void set_aside_before(std::uint64_t offset);
  // Gives what lies in [begin, end). If `begin` is behind the last offset, it must be that of the last `drop_before`,
  // and the bytes set aside since then come first.
  std::string take(std::uint64_t begin, std::uint64_t end);

 private:
  std::string_view advance_to(std::uint64_t offset);
  bool fetch();

  std::mutex mutex_;
  Spool arriving_;  // Guarded by the mutex.

  // What had arrived when the follower last ran out, and how much of that it has fetched.
  Spool arrived_;
  std::uint64_t fetched_ = 0;

  Decoder follower_;
  std::bitset<256> held_back_;
  // The bytes from `start_` on lie after `position_`, and the follower has not read those from `decoded_` on.
  std::string bytes_;
  std::size_t start_ = 0;
  std::size_t decoded_ = 0;
  std::uint64_t position_ = 0;  // The last offset that was asked for.
  std::uint64_t written_ = 0;   // The follower has written this much text.
  Spool set_aside_;
};

// Throws ReadError if the encoding is unknown. If there is a `copy`, it is given all that is decoded.
std::shared_ptr<ByteSource> to_utf8(std::shared_ptr<ByteSource> source, const std::string& encoding,
                                    std::shared_ptr<SourceBytes> copy);

// Encodes text whose bytes are gone, as in an index. The result has the same characters, and any bad bytes.
std::string from_utf8(std::string_view text, const std::string& encoding);

}  // namespace barq::engine
