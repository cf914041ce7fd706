#include "frontends/search/places.hpp"

#include <cstring>

#include "engine/simd/kernels.hpp"

namespace barq::front {

using engine::Kind;
using engine::Node;

void append_step(std::string& path, const DocumentFormat& format, const engine::Tree& tree, Node node,
                 SiblingCounts& counts) {
  if (tree.kind(node) == Kind::key) return format.append_key_step(path, written_name(tree, node));
  const std::string name = format.counted_name(tree, node);
  format.append_counted_step(path, name, counts[name]++);
}

void PathCursor::start(const DocumentFormat& format, const engine::Tree& tree, Node root) {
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

std::string_view PathCursor::path_to(Node node) {
  if (node == root_) return {};
  while (depth_ > 0 && (node < levels_[depth_ - 1].child || node >= tree_->after(levels_[depth_ - 1].parent))) --depth_;
  if (depth_ == 0) {
    path_.clear();
    descend(root_);
  }
  for (;; descend(levels_[depth_ - 1].child)) {
    Level& level = levels_[depth_ - 1];
    // In an array every item counts, and in an element only those of the same name.
    const bool counts_by_name = tree_->kind(level.parent) == Kind::element;
    for (; tree_->after(level.child) <= node; level.child = tree_->after(level.child)) {
      ++level.index;
      if (counts_by_name && tree_->kind(level.child) != Kind::key)
        ++level.counts[format_->counted_name(*tree_, level.child)];
    }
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

std::uint64_t LineCursor::line_feeds_before(std::size_t offset) {
  const auto [first, end] = std::minmax(offset, offset_);
  const std::size_t between = first == end ? 0 : engine::kernels().count_byte(text_.data() + first, end - first, '\n');
  line_feeds_ = offset < offset_ ? line_feeds_ - between : line_feeds_ + between;
  offset_ = offset;
  return line_feeds_;
}

Extent LineCursor::extent_before(std::size_t offset) {
  if (line_feeds_before(offset) == 0) return {0, offset};
  const auto* last = static_cast<const char*>(::memrchr(text_.data(), '\n', offset));
  return {line_feeds_, static_cast<std::uint64_t>(text_.data() + offset - last - 1)};
}

}  // namespace barq::front
