// A change is one edit at one place in the text of a file.
//
// An edit is made in two steps. A worker has the tree, and works out where the change goes and what its new text is.
// But which changes count, and so which commas and lines must go, shows only when they all come together in order. That
// is the job of the splicer (query/rewrite/splicer.hpp) and of the format's typesetter, which see nothing but text.
#pragma once

#include "engine/formats/text_view.hpp"
#include "engine/io/bytes.hpp"

namespace barq::engine {

// New text is compact, and the typesetter lays it out. Text between these two bytes, which never occur in UTF-8, is
// left as it is.
constexpr char kVerbatimBegin = '\xFE';
constexpr char kVerbatimEnd = '\xFF';

inline std::string verbatim(std::string_view text) {
  return std::string(1, kVerbatimBegin).append(text) += kVerbatimEnd;
}
// Measures the verbatim part that a text starts with, including both of its marks.
inline std::size_t size_of_verbatim(std::string_view text) { return text.find(kVerbatimEnd) + 1; }

constexpr std::uint64_t kNoContainer = ~std::uint64_t{0};

struct Change {
  enum class Action : std::uint8_t {
    replace,  // The text takes the place of the range.
    remove,   // The whole site goes.
    rename,   // The text takes the place of the name in the range, and of the name in the end tag.
    insert_before,
    insert_after,
    fill,  // A container gets its first children. The range is all between its brackets or tags, or an empty tag's />.
    add_attribute,  // The text is inserted at the range, which is empty.
  };
  enum class Target : std::uint8_t {
    child,
    record,
    plain,  // The white space around the site is not layout, and must stay as it is.
  };

  Action action = Action::replace;
  Target target = Target::child;
  Site site = {};           // The site is all that would go if the value were removed.
  std::uint64_t value = 0;  // The value itself starts here.
  TextRange range = {};
  std::uint64_t end_tag_name = 0;  // The name in a renamed element's end tag starts here. It is 0 without an end tag.
  std::uint64_t container = kNoContainer;  // If a member gets a name, its container starts here.
  std::uint64_t rival = 0;                 // If another member has that name already, its site starts here.
  // The identity is a member's new name, or what tells a new item from others. At one place, each is added only once.
  std::string identity = {};
  std::string text = {};
  std::uint64_t line = 0;  // Errors name this line of the match. The splicer's caller sets it.
};

inline std::string attribute_twice(const std::string& name) {
  return "an element would have the attribute " + name + " twice";
}

// Changes travel from the workers to the splicer as bytes.
void put_change(std::string& out, const Change& change);
Change take_change(ByteReader& in);

}  // namespace barq::engine
