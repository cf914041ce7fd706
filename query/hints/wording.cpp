#include "query/hints/wording.hpp"

#include <algorithm>

#include "engine/text/ascii.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/utf8.hpp"

namespace barq::query {

using engine::Kind;

namespace {

std::string folded(std::string_view name) {
  std::string letters;
  for (const char c : name) {
    if (!text::is_one_of(c, "_- ")) letters += text::to_lower(c);
  }
  return letters;
}

// A slip is a letter too many, too few or wrong, or two that have changed places.
bool differ_by_slips(std::string_view left, std::string_view right, int slips) {
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(left, right).in1 - left.begin());
  left.remove_prefix(same);
  right.remove_prefix(same);
  if (left.empty() || right.empty()) return std::ssize(left) + std::ssize(right) <= slips;
  if (slips == 0) return false;
  const auto after = [&](std::size_t in_left, std::size_t in_right) {
    return differ_by_slips(left.substr(in_left), right.substr(in_right), slips - 1);
  };
  const bool are_swapped = left.size() > 1 && right.size() > 1 && left[0] == right[1] && left[1] == right[0];
  return after(1, 1) || after(1, 0) || after(0, 1) || (are_swapped && after(2, 2));
}

}  // namespace

bool are_similar(std::string_view left, std::string_view right) {
  constexpr std::size_t kLongestName = 100;
  if (std::max(left.size(), right.size()) > kLongestName) return false;
  const std::size_t size = std::max(left.size(), right.size());
  return differ_by_slips(folded(left), folded(right), size >= 8 ? 2 : size >= 4 ? 1 : 0);
}

std::string kind_with_article(Kind kind) {
  constexpr const char* kNames[] = {"nothing",  "an object", "an array",  "an element", "a key",
                                    "a string", "a number",  "a boolean", "null"};
  assert(static_cast<std::size_t>(kind) < std::size(kNames));
  return kNames[static_cast<std::size_t>(kind)];
}

std::string mention(const engine::Tree& tree, engine::Node value) {
  const Kind kind = tree.kind(value);
  if (kind == Kind::element) return "this <" + written_name(tree, value) + ">";
  if (is_container(kind)) return kind == Kind::object ? "this object" : "this array";
  return kind == Kind::string ? text::quoted_text(tree.text(value)) : std::string(tree.text(value).substr(0, 40));
}

// Quotes would put "100" before "9".
std::string advice_on_type(Kind literal, bool is_for_equality) {
  if (literal == Kind::string) return "; write it without quotes";
  return is_for_equality ? "; write it in quotes"
                         : ", and JSON strings are ordered only as text; a regex can test the digits";
}

bool holds_json(const engine::Tree& tree, engine::Node value) {
  const std::string_view text = text::trimmed(tree.text(value));
  return tree.kind(value) == Kind::string && tree.scalars() == engine::Scalars::typed &&
         ((text.starts_with('{') && text.ends_with('}')) || (text.starts_with('[') && text.ends_with(']')));
}

}  // namespace barq::query
