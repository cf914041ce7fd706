// Classes of characters and small operations on text. None of them depends on the locale.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

namespace barq::text {

// White space as JSON and XML define it.
constexpr bool is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr char to_lower(char c) { return is_letter(c) ? static_cast<char>(c | 0x20) : c; }

constexpr bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

constexpr std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

// The longest stretch of `text` in which every character has the property.
template <class Predicate>
std::string_view longest_stretch(std::string_view text, const Predicate& has_property) {
  std::string_view longest;
  for (const char* at = text.begin(); at != text.end();) {
    const char* stop = std::find_if_not(at, text.end(), has_property);
    if (static_cast<std::size_t>(stop - at) > longest.size()) longest = {at, stop};
    at = std::find_if(stop, text.end(), has_property);
  }
  return longest;
}

// The two sides of NAME=VALUE, or nothing if there is no equals sign.
constexpr std::optional<std::pair<std::string_view, std::string_view>> split_assignment(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) return std::nullopt;
  return std::pair(text.substr(0, equals), text.substr(equals + 1));
}

}  // namespace barq::text
