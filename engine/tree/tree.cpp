#include "engine/tree/tree.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <numeric>

#include "engine/base/shortcuts.hpp"

namespace barq::engine {
namespace {

template <class T>
void resize(std::unique_ptr<T[]>& array, std::size_t used, std::size_t capacity) {
  auto larger = std::make_unique_for_overwrite<T[]>(capacity + kPadding / sizeof(T));
  std::copy_n(array.get(), used, larger.get());
  array = std::move(larger);
}

}  // namespace

void Tree::grow() {
  const std::size_t capacity = std::max<std::size_t>(16, capacity_ * 2);
  if (capacity > kNameFlag) throw std::bad_alloc();
  resize(symbols_, length_, capacity);
  resize(jumps_, length_, capacity);
  resize(cells_, length_, capacity);
  capacity_ = capacity;
}

// Equal subtrees have the same fingerprint. Members may stand in any order, which a sum ignores. Large subtrees are
// left to the repeats table, which reads them once.
std::uint32_t Tree::fingerprint(Node node) const {
  constexpr Node kLongestSummed = 64;
  if (kind(node) == Kind::number) return number_fingerprint(text(node));
  if (after(node) - node > kLongestSummed) {
    note_shortcut(Shortcut::too_large_to_fingerprint);
    return symbols_[node] + size(node);
  }
  return std::accumulate(&symbols_[node], &symbols_[children_end(node)], Symbol{0});
}

// Comparing all pairs of a few words costs far less than choosing each child for a variable. Longer lists are joined.
bool Tree::may_have_equal_children(Node container) const {
  constexpr std::size_t kMostChildren = 64;
  std::array<std::uint32_t, kMostChildren> seen;  // Only the first `count` are set.
  std::size_t count = 0;
  for (Node child = container + 1; child < children_end(container); child = after(child)) {
    note_shortcut(Shortcut::too_many_children_to_compare, count == kMostChildren);
    if (count == kMostChildren) return true;
    const std::uint32_t own = fingerprint(kind(child) == Kind::key ? child + 1 : child);
    unsigned equal = 0;
    for (std::size_t earlier = 0; earlier < count; ++earlier) equal += seen[earlier] == own ? 1U : 0U;
    if (equal > 0) return true;
    seen[count++] = own;
  }
  note_shortcut(Shortcut::no_equal_children);
  return false;
}

void Tree::append_copy(const Tree& source, Node first, Node end) {
  for (Node at = first; at < end; ++at) {
    if (source.symbol(at) != kBar) {
      open(source.symbol(at), owned_.copy(source.text(at)), source.offset(at));
      continue;
    }
    auto [name_space, end_offset, spaced, ends_spaced] = source.cells_[at].extra;
    if (name_space != nullptr) {
      name_space =
          owned_.store(Namespace{owned_.copy(name_space->prefix), owned_.copy(name_space->uri), name_space->declared});
    }
    close(end_offset, name_space, spaced, ends_spaced);
  }
}

std::string written_name(const Tree& tree, Node node) {
  const Namespace* name_space = tree.name_space(node);
  std::string name;
  if (name_space != nullptr && !name_space->prefix.empty()) name.append(name_space->prefix).append(":");
  return name.append(tree.text(node));
}

}  // namespace barq::engine
