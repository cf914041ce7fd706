#include "engine/tree.hpp"

#include <algorithm>
#include <new>
#include <numeric>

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

// Members may stand in any order, which a sum ignores. Large subtrees are left to the repeats table, which reads them
// once.
bool Tree::has_same_symbols(Node left, Node right) const {
  constexpr Node kLongest = 64;
  const auto sum = [&](Node node) {
    return std::accumulate(&symbols_[node], &symbols_[children_end(node)], Symbol{0});
  };
  return after(left) - left > kLongest || sum(left) == sum(right);
}

void Tree::append_copy(const Tree& source, Node first, Node end) {
  for (Node at = first; at < end; ++at) {
    if (source.symbol(at) != kBar) {
      open(source.symbol(at), owned_.copy(source.text(at)), source.offset(at));
      continue;
    }
    auto [name_space, end_offset, spaced] = source.cells_[at].extra;
    if (name_space != nullptr) {
      name_space =
          owned_.store(Namespace{owned_.copy(name_space->prefix), owned_.copy(name_space->uri), name_space->declared});
    }
    close(end_offset, name_space, spaced);
  }
}

std::string written_name(const Tree& tree, Node node) {
  const Namespace* name_space = tree.name_space(node);
  std::string name;
  if (name_space != nullptr && !name_space->prefix.empty()) name.append(name_space->prefix).append(":");
  return name.append(tree.text(node));
}

}  // namespace barq::engine
