// Fits new text into the layout around it, and takes away what a removal leaves over. There is one kind for each
// format.
//
// It looks only at the text near the site, and at the start of the file, so the result does not depend on the cuts.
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
  // `head` is the start of the file, and may grow. All must outlive it.
  Typesetter(TextView& text, Rewriter& out, const std::string& head) : text_(text), out_(out), head_(head) {}
  virtual ~Typesetter() = default;

  // Brings the cursor to a site, with the blanks before it in the tail. The next two are called there.
  virtual void approach(const Change& change);
  virtual Spacing spacing_at(const Change& change) = 0;
  // The text for the range of a `fill`. `name` is an element's new one, if it has one.
  virtual std::string filling(Change& fill, std::span<const std::string> texts, const Spacing& spacing,
                              std::string_view name) = 0;

  // These two need the text up to the next sibling.
  virtual void remove(const Change& change) = 0;
  virtual void insert_after(const Site& site, std::string_view siblings, const Spacing& spacing) = 0;

  virtual std::string laid_out(std::string_view text, const Spacing& spacing) = 0;
  virtual std::string separator(const Spacing& spacing) const = 0;
  std::string joined(std::span<const std::string> texts, const Spacing& spacing);

  // Adds to the tail.
  void write(std::string_view text);
  // The source goes on at the cursor.
  void resume();

 protected:
  // What must stand between two texts, of which these are the last and the first two characters, to keep them apart.
  virtual std::string_view buffer_between(std::string_view before, std::string_view after) const = 0;

  std::size_t start_of_blanks() const;
  bool is_at_line_start() const;
  void strip_blanks() { out_.tail().resize(start_of_blanks()); }
  // As in Spacing.
  std::string line_start() const;
  std::string line_break_at(std::uint64_t offset);
  // Takes the line that the cursor is in, if nothing is left on it.
  bool remove_empty_line();
  // One level of indentation.
  std::string unit(const Spacing& spacing);
  // For what is between the brackets or tags of a container without children. It narrows the range.
  std::string filling_between(TextRange& range, std::span<const std::string> texts, Spacing spacing);
  // As much of the head as is sure to have been read.
  std::string_view head_before(std::uint64_t offset) const { return std::string_view(head_).substr(0, offset); }

  TextView& text_;
  Rewriter& out_;

 private:
  const std::string& head_;
  std::string unit_;
  std::size_t searched_for_unit_ = 0;
};

}  // namespace barq::engine
