#include "query/run/places.hpp"

#include <cstring>

#include "engine/simd/kernels.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;

void append_step(std::string& path, const engine::DocumentFormat& format, const engine::Tree& tree, Node node,
                 SiblingCounts& counts) {
  if (tree.kind(node) == Kind::key) return format.append_key_step(path, written_name(tree, node));
  const std::string name = format.counted_name(tree, node);
  format.append_counted_step(path, name, counts[name]++);
}

void PathCursor::start(const engine::DocumentFormat& format, const engine::Tree& tree, Node root) {
  format_ = &format;
  tree_ = &tree;
  root_ = root;
  depth_ = 0;
  path_.clear();
}

void PathCursor::descend(Node parent) {
  if (depth_ == levels_.size()) levels_.emplace_back();
  Level& level = levels_[depth_++];
  level.parent = parent;
  level.child = parent + 1;
  level.path_size = path_.size();
  level.index = 0;
  if (!level.counts.empty()) level.counts = SiblingCounts();
}

// In an array every item counts, and in an element only those of the same name.
void PathCursor::move_to_child(Level& level, Node node) {
  const auto has_counted_name = [&] {
    return tree_->kind(level.parent) == Kind::element && tree_->kind(level.child) != Kind::key;
  };
  for (; tree_->after(level.child) <= node; level.child = tree_->after(level.child)) {
    ++level.index;
    if (has_counted_name()) ++level.counts[format_->counted_name(*tree_, level.child)];
  }
  while (level.child > node) {
    level.child = tree_->before(level.child);
    --level.index;
    if (has_counted_name()) --level.counts[format_->counted_name(*tree_, level.child)];
  }
}

std::string_view PathCursor::path_to(Node node) {
  if (node == root_) return {};
  while (depth_ > 0 && (node <= levels_[depth_ - 1].parent || node >= tree_->after(levels_[depth_ - 1].parent)))
    --depth_;
  if (depth_ == 0) {
    path_.clear();
    descend(root_);
  }
  for (;; descend(levels_[depth_ - 1].child)) {
    Level& level = levels_[depth_ - 1];
    const bool counts_by_name = tree_->kind(level.parent) == Kind::element;
    move_to_child(level, node);
    path_.resize(level.path_size);
    if (tree_->kind(level.child) == Kind::key) {
      format_->append_key_step(path_, written_name(*tree_, level.child));
    } else if (counts_by_name) {
      const std::string name = format_->counted_name(*tree_, level.child);
      const auto earlier = level.counts.find(name);
      format_->append_counted_step(path_, name, earlier == level.counts.end() ? 0 : earlier->second);
    } else if (tree_->kind(level.parent) != Kind::key) {
      format_->append_counted_step(path_, {}, level.index);
    }
    if (level.child == node) return path_;
  }
}

void LineCursor::start(const engine::Piece& piece, const engine::Dialect& dialect) {
  text_ = piece.text;
  follows_cr_ = piece.follows_cr;
  counts_cr_ = !dialect.is_format_1;
  offset_ = 0;
  line_breaks_ = 0;
}

std::uint64_t LineCursor::line_breaks_before(std::size_t offset) {
  if (offset == offset_) return line_breaks_;
  const std::size_t first = std::min(offset, offset_);
  const std::size_t size = std::max(offset, offset_) - first;
  const bool follows_cr = first == 0 ? follows_cr_ : text_[first - 1] == '\r';
  const std::size_t between = counts_cr_ ? engine::kernels().count_line_breaks(text_.data() + first, size, follows_cr)
                                         : engine::kernels().count_byte(text_.data() + first, size, '\n');
  line_breaks_ = offset < offset_ ? line_breaks_ - between : line_breaks_ + between;
  offset_ = offset;
  return line_breaks_;
}

Extent LineCursor::extent_before(std::size_t offset) {
  std::string_view line = text_.substr(0, offset);
  if (line_breaks_before(offset) == 0) return {0, line.starts_with('\n') ? offset - 1 : offset};
  for (const char end : std::string_view(counts_cr_ ? "\n\r" : "\n")) {
    const auto* last = static_cast<const char*>(::memrchr(line.data(), end, line.size()));
    if (last != nullptr) line = {last + 1, line.data() + line.size()};
  }
  return {line_breaks_, line.size()};
}

}  // namespace barq::query
