// Finding out the encoding of a stream. transcoding.hpp then turns it into UTF-8, which is all that later layers see.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace barq::engine {

struct Encoding {
  std::string name;  // The name is iconv's, or empty for UTF-8.
  std::size_t mark_size = 0;
  bool is_certain = false;  // The bytes or the user say so, and no declaration can overrule that.
};

// Goes by a byte-order mark, the zero bytes of UTF-16 and UTF-32, the user's choice or an XML declaration, in that
// order. Gives nothing if it needs to see more.
std::optional<Encoding> detect_encoding(std::string_view head, bool has_ended, const std::string& chosen);

// The encoding that an XML declaration at the start of `text` names, or an empty text.
std::string_view declared_encoding(std::string_view text);

// Whether a normal name is that of UTF-16, UTF-32 or one of their kin.
bool is_wide_encoding(std::string_view normal_name);

// Gives the name in upper case without punctuation, for comparing names. UTF-8 gives an empty text.
std::string normal_encoding_name(std::string_view name);

// Knows the several names of one encoding, such as latin1 and ISO-8859-1. An empty name is UTF-8.
bool is_same_encoding(std::string_view left, std::string_view right);

bool is_known_encoding(const std::string& name);

}  // namespace barq::engine
