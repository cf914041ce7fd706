// A typesetter fits new text into the layout around it, and takes away what a removal leaves over. Each standard
// format has its own.
//
// A typesetter looks only at the text near the site, and at the start of the file, so the result does not depend on the
// cuts.
#pragma once

#include "engine/formats/change.hpp"
#include "engine/formats/rewriter.hpp"

namespace barq::engine {

// How the children at a site are laid out.
struct Spacing {
  std::string line_start;  // The line break and the indentation, if the child is the first on its line.
  bool spreads = false;    // A new container gets a line for each child.
  bool has_space_after_comma = false;
  std::string colon = {};
};

class Typesetter {
 public:
  // `head` is the start of the file, and may grow. All three arguments must outlive the typesetter.
  Typesetter(TextView& text, Rewriter& out, const std::string& head) : text_(text), out_(out), head_(head) {}
  virtual ~Typesetter() = default;

  // Brings the cursor to a site, with the blanks before it in the tail. `spacing_at` and `filling` are called there.
  virtual void approach(const Change& change);
  virtual Spacing spacing_at(const Change& change) = 0;
  // Gives the text for the range of a `fill`. `name` is the element's new name, if it is renamed.
  virtual std::string filling(Change& fill, std::span<const std::string> texts, const Spacing& spacing,
                              std::string_view name) = 0;

  // `remove` and `insert_after` need the text up to the next sibling.
  virtual void remove(const Change& change) = 0;
  virtual void insert_after(const Site& site, std::string_view siblings, const Spacing& spacing) = 0;

  virtual std::string laid_out(std::string_view text, const Spacing& spacing) = 0;
  virtual std::string separator(const Spacing& spacing) const = 0;
  std::string joined(std::span<const std::string> texts, const Spacing& spacing);

  // Adds new text to the rewriter's tail.
  void write(std::string_view text);
  // Keeps what was written apart from the source text that goes on at the cursor.
  void resume();

 protected:
  // Gives what must stand between two texts to keep them apart, from the last two characters of one and the first two
  // of the other.
  virtual std::string_view buffer_between(std::string_view before, std::string_view after) const = 0;

  std::size_t start_of_blanks() const;
  bool is_at_line_start() const;
  void strip_blanks() { out_.tail().resize(start_of_blanks()); }
  // Gives the line break and the indentation before the cursor, if nothing else stands on its line yet.
  std::string line_start() const;
  std::string line_break_at(std::uint64_t offset);
  // Removes the line that the cursor is in, if nothing is left on it.
  bool remove_empty_line();
  // Gives one level of indentation, as the file has it.
  std::string unit(const Spacing& spacing);
  // Lays out the first children between the brackets or tags of a container, and narrows the range to what they
  // replace.
  std::string filling_between(TextRange& range, std::span<const std::string> texts, Spacing spacing);
  // Gives as much of the head as is sure to have been read.
  std::string_view head_before(std::uint64_t offset) const { return std::string_view(head_).substr(0, offset); }

  TextView& text_;
  Rewriter& out_;

 private:
  const std::string& head_;
  std::string unit_;
  std::size_t searched_for_unit_ = 0;
};

}  // namespace barq::engine
