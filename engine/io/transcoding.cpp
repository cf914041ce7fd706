#include "engine/io/transcoding.hpp"

#include <algorithm>
#include <cassert>

namespace barq::engine {
namespace {

constexpr char kBadByte = '\xFF';

// iconv reads these bytes of Shift_JIS and Johab as the signs that fonts show for them. Every program that writes such
// files means the ASCII character, and JSON's escapes depend on it.
constexpr std::pair<char, std::string_view> kNationalSigns[] = {{'\\', "¥"}, {'\\', "₩"}, {'~', "‾"}};

std::size_t unit_size_of(std::string_view encoding) {
  if (encoding.starts_with("UTF-16")) return 2;
  return encoding.starts_with("UTF-32") ? 4 : 1;
}

// The bytes whose character comes out only with the next one, since an accent might follow. CP1258 has such.
std::bitset<256> bytes_held_back(const std::string& encoding) {
  std::bitset<256> held;
  Decoder decoder(encoding);
  char out[Decoder::kLongestOutput];
  for (std::size_t byte = 0; byte < held.size(); ++byte) {
    const char c = static_cast<char>(byte);
    std::string_view in(&c, 1);
    const std::size_t at_once = decoder.decode(in, out, sizeof out);
    held[byte] = decoder.flush(out, sizeof out) > 0 && at_once == 0;
  }
  return held;
}

class Transcoder : public Filter {
 public:
  Transcoder(std::shared_ptr<ByteSource> inner, const std::string& encoding, std::shared_ptr<SourceBytes> copy)
      : Filter(std::move(inner)), encoding_(encoding), decoder_(encoding), copy_(std::move(copy)) {}

 private:
  std::size_t convert(std::string_view& in, char* out, std::size_t capacity) override {
    const std::string_view before = in;
    const std::size_t size = decoder_.decode(in, out, capacity);
    if (copy_) copy_->append(before.substr(0, before.size() - in.size()));
    return size;
  }

  std::size_t flush(char* out, std::size_t capacity) override { return decoder_.flush(out, capacity); }

  void check_end(std::string_view rest) override {
    if (!rest.empty()) fail("the input ends inside a character of " + encoding_);
  }

  std::string encoding_;
  Decoder decoder_;
  std::shared_ptr<SourceBytes> copy_;
};

}  // namespace

Decoder::Decoder(const std::string& encoding)
    : encoding_(encoding), converter_("UTF-8", encoding), unit_size_(unit_size_of(encoding)) {
  if (!converter_.is_open())
    throw ReadError("unknown encoding \"" + encoding + "\"; name the right one with --encoding");
  Converter probe("UTF-8", encoding);
  for (const auto& [ascii, national] : kNationalSigns) {
    if (probe.convert_all({&ascii, 1}) == national) restored_.emplace_back(ascii, national);
  }
}

std::size_t Decoder::restore_ascii(char* out, std::size_t size) const {
  if (restored_.empty()) return size;
  std::size_t kept = 0;
  for (std::string_view rest(out, size); !rest.empty(); ++kept) {
    const auto sign = std::ranges::find_if(restored_, [&](const auto& one) { return rest.starts_with(one.second); });
    out[kept] = sign == restored_.end() ? rest[0] : sign->first;
    rest.remove_prefix(sign == restored_.end() ? 1 : sign->second.size());
  }
  return kept;
}

// For some pairs of CP949, iconv reports the fault only after it has moved past them.
bool Decoder::ends_in_passed_fault(std::string_view consumed) {
  if (consumed.size() < 2 || unit_size_ > 1) return false;
  if (!probe_) probe_.emplace("UTF-8", encoding_);
  char out[kLongestOutput];
  std::string_view pair = consumed.substr(consumed.size() - 2);
  const std::size_t size = probe_->convert(&pair, out, sizeof out);
  const bool is_passed = probe_->has_failed() && size == 0 && pair.empty();
  probe_->convert(nullptr, out, sizeof out);
  return is_passed;
}

std::size_t Decoder::decode(std::string_view& in, char* out, std::size_t capacity) {
  assert(capacity >= kLongestOutput);
  if (in.empty()) return 0;
  const std::string_view before = in;
  std::size_t size = restore_ascii(out, converter_.convert(&in, out, capacity));
  if (!converter_.has_failed()) return size;
  const std::size_t consumed = before.size() - in.size();
  const bool has_passed_fault = ends_in_passed_fault(before.substr(0, consumed));
  if (has_passed_fault) in = before.substr(consumed - 2);
  if (size > 0) return size;
  const std::string_view bad = in.substr(0, has_passed_fault ? 2 : unit_size_);
  in.remove_prefix(bad.size());
  for (const char c : bad) {
    const auto byte = static_cast<unsigned char>(c);
    for (const int part : {int{kBadByte}, 'a' + (byte >> 4), 'a' + (byte & 0xF)}) out[size++] = static_cast<char>(part);
  }
  return size;
}

SourceBytes::SourceBytes(const std::string& encoding, std::uint64_t first_offset)
    : follower_(encoding), held_back_(bytes_held_back(encoding)), position_(first_offset), written_(first_offset) {}

void SourceBytes::append(std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  arriving_.append(bytes);
}

// Returns false if no more bytes have arrived.
bool SourceBytes::fetch() {
  constexpr std::uint64_t kStep = 1 << 16;
  if (fetched_ == arrived_.size()) {
    arrived_.clear();
    fetched_ = 0;
    const std::lock_guard lock(mutex_);
    std::swap(arrived_, arriving_);
  }
  const std::size_t size = std::min(kStep, arrived_.size() - fetched_);
  bytes_.resize(bytes_.size() + size);
  arrived_.read_at(fetched_, bytes_.data() + bytes_.size() - size, size);
  fetched_ += size;
  return size > 0;
}

// Gives the bytes from the last position to this one.
std::string_view SourceBytes::advance_to(std::uint64_t offset) {
  if (offset <= position_) return {};
  position_ = offset;
  if (start_ > bytes_.size() / 2) {
    bytes_.erase(0, start_);
    decoded_ -= std::exchange(start_, 0);
  }
  // Far from the offset, the room for output keeps the follower from passing it. Near it, one more byte is offered at
  // a time, until that makes a character.
  char out[4096];
  for (std::size_t offered = 1; written_ < offset && (decoded_ + offered <= bytes_.size() || fetch());) {
    const bool is_far = offset - written_ > 2 * Decoder::kLongestOutput && offered == 1;
    const std::size_t room =
        is_far ? std::min<std::uint64_t>(offset - written_ - Decoder::kLongestOutput, sizeof out) : sizeof out;
    std::string_view in = std::string_view(bytes_).substr(decoded_, is_far ? room : offered);
    const std::size_t size_before = in.size();
    written_ += follower_.decode(in, out, room);
    decoded_ += size_before - in.size();
    offered = in.size() == size_before ? offered + 1 : 1;
  }
  // The follower falls short only of the end of the input. Elsewhere it may have read one byte too many, to bring out a
  // character that it held back.
  std::size_t end = written_ < offset ? bytes_.size() : decoded_;
  const bool has_read_ahead =
      held_back_.any() && (written_ > offset || held_back_[static_cast<unsigned char>(bytes_[end - 1])]);
  if (written_ >= offset && has_read_ahead) --end;
  const std::size_t begin = std::exchange(start_, std::max(start_, end));
  return std::string_view(bytes_).substr(begin, start_ - begin);
}

void SourceBytes::drop_before(std::uint64_t offset) {
  advance_to(offset);
  set_aside_.clear();
}

void SourceBytes::set_aside_before(std::uint64_t offset) { set_aside_.append(advance_to(offset)); }

std::string SourceBytes::take(std::uint64_t begin, std::uint64_t end) {
  if (begin >= position_) drop_before(begin);
  std::string bytes(set_aside_.size(), '\0');
  set_aside_.read_at(0, bytes.data(), bytes.size());
  set_aside_.clear();
  bytes += advance_to(end);
  return bytes;
}

std::shared_ptr<ByteSource> to_utf8(std::shared_ptr<ByteSource> source, const std::string& encoding,
                                    std::shared_ptr<SourceBytes> copy) {
  return std::make_shared<Transcoder>(std::move(source), encoding, std::move(copy));
}

std::string from_utf8(std::string_view text, const std::string& encoding) {
  Converter converter(encoding, "UTF-8");
  if (!converter.is_open()) throw ReadError("unknown encoding \"" + encoding + "\"");
  std::string bytes;
  for (std::size_t bad = text.find(kBadByte); bad != std::string_view::npos && bad + 2 < text.size();
       bad = text.find(kBadByte)) {
    bytes += converter.convert_all(text.substr(0, bad));
    bytes += static_cast<char>((text[bad + 1] - 'a') * 16 + (text[bad + 2] - 'a'));
    text.remove_prefix(bad + 3);
  }
  return bytes + converter.convert_all(text);
}

}  // namespace barq::engine
