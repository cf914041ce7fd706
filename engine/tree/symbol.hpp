// The alphabet of the prefix-bar string.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace barq::engine {

static_assert(std::endian::native == std::endian::little, "fingerprints and index files assume little-endian words");

// The values are part of the index format. Holes occur in patterns only.
enum class Kind : std::uint8_t { bar, object, array, element, key, string, number, boolean, null, hole, hole_bar };

// Whether a document tells numbers from strings. Where it does not, a string that reads as a decimal number is also
// that number.
enum class Scalars : std::uint8_t { typed, untyped };

constexpr bool is_container(Kind kind) { return kind >= Kind::object && kind <= Kind::element; }
constexpr bool is_scalar(Kind kind) { return kind >= Kind::string && kind <= Kind::null; }
constexpr bool is_value(Kind kind) { return kind != Kind::bar && kind != Kind::key; }

// A kind in the low four bits and a fingerprint of the label above them. Different symbols mean different labels;
// equal symbols must be confirmed on the text. Numbers carry no fingerprint, since one value has many spellings.
using Symbol = std::uint32_t;

constexpr Symbol kKindMask = 0xF;
constexpr Kind kind_of(Symbol symbol) { return static_cast<Kind>(symbol & kKindMask); }
constexpr Symbol plain_symbol(Kind kind) { return static_cast<Symbol>(kind); }
constexpr Symbol with_kind(Symbol symbol, Kind kind) { return (symbol & ~kKindMask) | plain_symbol(kind); }

constexpr Symbol kBar = plain_symbol(Kind::bar);
constexpr Symbol kHole = plain_symbol(Kind::hole);
constexpr Symbol kHoleBar = plain_symbol(Kind::hole_bar);

// Text that is scanned a word or a vector at a time must be followed by this many readable bytes.
constexpr std::size_t kPadding = 128;

// The fingerprint covers only the length and both ends, so long strings cost no more than short ones. The label must be
// padded.
inline Symbol padded_symbol(Kind kind, std::string_view label) {
  const bool is_short = label.size() < 8;
  std::uint64_t head = 0;
  std::uint64_t tail = 0;
  std::memcpy(&head, label.data(), 8);
  std::memcpy(&tail, label.data() + (is_short ? 0 : label.size() - 8), 8);
  const std::uint64_t mask = is_short ? (std::uint64_t{1} << (8 * label.size())) - 1 : ~std::uint64_t{0};
  const std::uint64_t mixed =
      ((head & mask) * 0x9E3779B97F4A7C15) + ((tail & mask) + label.size()) * 0xC2B2AE3D27D4EB4F;
  return with_kind(static_cast<Symbol>(mixed >> 32), kind);
}

inline Symbol make_symbol(Kind kind, std::string_view label) {
  if (label.size() >= 8) return padded_symbol(kind, label);
  char padded[8] = {};
  label.copy(padded, label.size());
  return padded_symbol(kind, {padded, label.size()});
}

}  // namespace barq::engine
