#include "frontends/search/places.hpp"

#include <charconv>
#include <cstring>

#include "engine/simd/kernels.hpp"

namespace barq::front {

using engine::Kind;
using engine::Node;

std::string counted_name(const engine::Tree& tree, Node node) {
  if (!tree.is_xml()) return {};
  return tree.kind(node) == Kind::element ? written_name(tree, node) : "text()";
}

void append_counted_step(std::string& path, std::string_view name, std::uint64_t siblings_before) {
  char digits[24];
  char* end = std::to_chars(digits, std::end(digits), siblings_before + (name.empty() ? 0 : 1)).ptr;
  path += '/';
  if (!name.empty()) path.append(name) += '[';
  path.append(digits, static_cast<std::size_t>(end - digits));
  if (!name.empty()) path += ']';
}

void append_key_step(std::string& path, std::string_view key, bool is_xml) {
  path += is_xml ? "/@" : "/";
  for (const char c : key) {
    if (c == '~' || c == '/') path += '~';
    path += c == '~' ? '0' : c == '/' ? '1' : c;
  }
}

void append_step(std::string& path, const engine::Tree& tree, Node node, SiblingCounts& counts) {
  if (tree.kind(node) == Kind::key) return append_key_step(path, written_name(tree, node), tree.is_xml());
  const std::string name = counted_name(tree, node);
  append_counted_step(path, name, counts[name]++);
}

void PathCursor::start(const engine::Tree& tree, Node root) {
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
    for (; tree_->after(level.child) <= node; level.child = tree_->after(level.child), ++level.index) {
      if (tree_->is_xml() && tree_->kind(level.child) != Kind::key) ++level.counts[counted_name(*tree_, level.child)];
    }
    path_.resize(level.path_size);
    if (tree_->kind(level.child) == Kind::key) {
      append_key_step(path_, written_name(*tree_, level.child), tree_->is_xml());
    } else if (tree_->kind(level.parent) != Kind::key) {
      const std::string name = counted_name(*tree_, level.child);
      const auto earlier = level.counts.find(name);
      append_counted_step(path_, name,
                          name.empty()                    ? level.index
                          : earlier == level.counts.end() ? 0
                                                          : earlier->second);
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
