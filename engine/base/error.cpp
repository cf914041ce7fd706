#include <algorithm>
#include <barq/error.hpp>

#include "engine/text/utf8.hpp"

namespace barq {
namespace {

std::string located(const std::string& cause, const Position& position) {
  std::string place = position.file;
  for (const std::uint64_t number : {position.line, position.column}) {
    if (number > 0 && !place.empty()) place += ":" + std::to_string(number);
  }
  return place.empty() ? cause : place + ": " + cause;
}

using text::starts_character;

// The line, or as much around the place as fits a terminal, and a caret under the place.
std::string excerpt(const std::string& line, std::size_t column) {
  constexpr std::size_t kReach = 50;
  const std::size_t at = std::min(column - 1, line.size());
  std::size_t first = at - std::min(at, kReach);
  std::size_t end = std::min(line.size(), first + 2 * kReach);
  while (first < at && !starts_character(line[first])) ++first;
  while (end < line.size() && !starts_character(line[end])) ++end;
  std::string shown =
      (first > 0 ? "[...] " : "") + line.substr(first, end - first) + (end < line.size() ? " [...]" : "");
  std::ranges::replace_if(
      shown, [](char c) { return c == '\t' || c == '\r' || c == '\0'; }, ' ');
  const auto before = std::ranges::count_if(line.substr(first, at - first), starts_character) + (first > 0 ? 6 : 0);
  return "\n  " + shown + "\n  " + std::string(static_cast<std::size_t>(before), ' ') + "^";
}

}  // namespace

Error::Error(const std::string& cause, const Position& position) : Error(located(cause, position), cause, position) {}

Error::Error(const std::string& message, std::string cause, Position position)
    : std::runtime_error(message), cause_(std::move(cause)), position_(std::move(position)) {}

PatternError::PatternError(const std::string& cause, const Position& position, const std::string& source_line,
                           std::string hint, std::string rule, std::string_view language)
    : Error(located((rule.empty() ? "bad " + std::string(language) + ": " : "rule " + rule + ": ") + cause, position) +
                (position.column > 0 ? excerpt(source_line, position.column) : "") +
                (hint.empty() ? "" : "\nhint: " + hint),
            cause, position),
      hint_(std::move(hint)),
      rule_(std::move(rule)) {}

}  // namespace barq
