// One edit at one place, as a worker hands it on.
//
// An edit is made in two steps. A worker has the tree, and works out where it goes and what the new text is. But which
// edits count, and so which commas and lines must go, shows only when all come together in order. That is the
// splicer's part, which sees nothing but text.
#pragma once

#include "engine/formats/text_view.hpp"
#include "engine/io/bytes.hpp"

namespace barq::engine {

// New text is compact, and the splicer lays it out. What stands between these two, which no UTF-8 has, it leaves alone.
constexpr char kVerbatimBegin = '\xFE';
constexpr char kVerbatimEnd = '\xFF';

inline std::string verbatim(std::string_view text) {
  return std::string(1, kVerbatimBegin).append(text) += kVerbatimEnd;
}
// The text starts with the first of the two. The size takes in both.
inline std::size_t size_of_verbatim(std::string_view text) { return text.find(kVerbatimEnd) + 1; }

constexpr std::uint64_t kNoContainer = ~std::uint64_t{0};

struct Change {
  enum class Action : std::uint8_t {
    replace,  // The range.
    remove,   // The site.
    rename,   // The name in the range, and that in the end tag.
    insert_before,
    insert_after,
    fill,  // A container without children. The range is all between its brackets or tags, or an empty tag's />.
    add_attribute,  // At the range.
  };
  enum class Target : std::uint8_t {
    child,
    record,
    plain,  // The white space around it is not layout.
  };

  Action action = Action::replace;
  Target target = Target::child;
  Site site = {};           // All that would go if the value were removed.
  std::uint64_t value = 0;  // Where the value itself starts.
  TextRange range = {};
  std::uint64_t end_tag_name = 0;
  std::uint64_t container = kNoContainer;  // Where the one starts whose member gets a name,
  std::uint64_t rival = 0;                 // and the site of another member that has that name.
  std::string identity = {};  // That name, or what tells a new item from others. At one place, each is added once.
  std::string text = {};
  std::uint64_t line = 0;  // Of the match. The splicer's caller sets it.
};

inline std::string attribute_twice(const std::string& name) {
  return "an element would have the attribute " + name + " twice";
}

void put_change(std::string& out, const Change& change);
Change take_change(ByteReader& in);

}  // namespace barq::engine
