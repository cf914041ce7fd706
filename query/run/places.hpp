// Lines and paths. They are worked out only for what is reported.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "engine/formats/format.hpp"

namespace barq::query {

// For each name that steps count by, how many siblings have had it. Array items have the empty name.
using SiblingCounts = std::unordered_map<std::string, std::uint64_t>;

// Appends the step of a node that is the next child after `counts`, and adds the node to those.
void append_step(std::string& path, const engine::DocumentFormat& format, const engine::Tree& tree, engine::Node node,
                 SiblingCounts& counts);

class PathCursor {
 public:
  void start(const engine::DocumentFormat& format, const engine::Tree& tree, engine::Node root);

  // Gives the path from the root. Asking in document order, or in its reverse, takes linear time in all.
  std::string_view path_to(engine::Node node);

 private:
  struct Level {
    engine::Node parent = 0;
    engine::Node child = 0;
    std::size_t path_size = 0;
    std::uint64_t index = 0;
    SiblingCounts counts;
  };

  void descend(engine::Node parent);
  void move_to_child(Level& level, engine::Node node);

  const engine::DocumentFormat* format_ = nullptr;
  const engine::Tree* tree_ = nullptr;
  engine::Node root_ = 0;
  std::vector<Level> levels_;
  std::size_t depth_ = 0;
  std::string path_;
};

// A stretch of text, as far as positions after it are concerned.
struct Extent {
  std::uint64_t line_breaks = 0;
  std::uint64_t last_line_size = 0;

  Extent operator+(const Extent& next) const {
    return {line_breaks + next.line_breaks, next.last_line_size + (next.line_breaks == 0 ? last_line_size : 0)};
  }
};

// A line ends in LF, CR LF or CR.
class LineCursor {
 public:
  void start(const engine::Piece& piece, const engine::Dialect& dialect);

  std::uint64_t line_breaks_before(std::size_t offset);
  Extent extent_before(std::size_t offset);

 private:
  std::string_view text_;
  bool follows_cr_ = false;
  bool counts_cr_ = true;
  std::size_t offset_ = 0;
  std::uint64_t line_breaks_ = 0;  // The line breaks before the cursor's offset.
};

}  // namespace barq::query
