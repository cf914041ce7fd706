// Looking at the decoded text of a file by offsets, wherever that text is kept.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/tree/symbol.hpp"

namespace barq::engine {

struct TextRange {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  bool is_empty() const { return begin == end; }
};

// Where a member or an item stands in the decoded text of its file.
struct Site {
  Kind kind = Kind::bar;
  // The gap before the child starts here: after the sibling before it, not after their comma, and outside any comment.
  std::uint64_t gap_begin = 0;
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

class TextView {
 public:
  // Gives as much text as lies together from this offset on, or none past the end. The text lasts until the next call.
  std::string_view from(std::uint64_t offset) {
    if (offset - stretch_.offset >= stretch_.text.size()) stretch_ = stretch_around(offset);
    return offset - stretch_.offset < stretch_.text.size() ? stretch_.text.substr(offset - stretch_.offset)
                                                           : std::string_view();
  }
  // Gives NUL past the end.
  char at(std::uint64_t offset) {
    const std::string_view text = from(offset);
    return text.empty() ? '\0' : text[0];
  }

  bool has_at(std::uint64_t offset, std::string_view word);
  // Gives the end if the word is not there.
  std::uint64_t find(std::string_view word, std::uint64_t offset);
  void append_to(std::string& out, TextRange range);
  std::string copy(TextRange range);

  // Moves an offset forwards over the characters of the set, or backwards over them but not before `least`.
  std::uint64_t skip(std::string_view set, std::uint64_t offset);
  std::uint64_t skip_back(std::string_view set, std::uint64_t offset, std::uint64_t least);

 protected:
  struct Stretch {
    std::uint64_t offset = 0;
    std::string_view text = {};
  };

  ~TextView() = default;
  virtual Stretch stretch_around(std::uint64_t offset) = 0;

  Stretch stretch_;
};

// The text of one piece.
class PieceText final : public TextView {
 public:
  PieceText(std::uint64_t offset, std::string_view text) { stretch_ = {offset, text}; }

 private:
  Stretch stretch_around(std::uint64_t /*offset*/) override { return stretch_; }
};

constexpr std::string_view kBlanks = " \t";
constexpr std::string_view kWhiteSpace = " \t\r\n";

}  // namespace barq::engine
