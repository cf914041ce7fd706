#include "query/results/packed_tree.hpp"

#include "engine/io/bytes.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;
using engine::Tree;

// A label is its kind and its text. A bar is one byte of these flags, and then the namespace if it has one.
constexpr unsigned kIsBar = 0x10;
constexpr unsigned kIsSpaced = 1;
constexpr unsigned kHasNamespace = 2;
constexpr unsigned kIsDeclared = 4;

void pack_symbol(std::string& out, const Tree& tree, Node at) {
  if (tree.kind(at) != Kind::bar) {
    engine::put_number(out, static_cast<std::uint64_t>(tree.kind(at)));
    engine::put_text(out, tree.text(at));
    return;
  }
  const Node node = tree.after(at) + 1;
  const engine::Namespace* name_space = tree.name_space(node);
  const unsigned flags = kIsBar | (tree.is_spaced(node) ? kIsSpaced : 0);
  if (name_space == nullptr) return engine::put_number(out, flags);
  engine::put_number(out, flags | kHasNamespace | (name_space->declared ? kIsDeclared : 0));
  engine::put_text(out, name_space->prefix);
  engine::put_text(out, name_space->uri);
}

void unpack_subtree(std::string_view bytes, Tree& tree, engine::Arena& namespaces) {
  engine::ByteReader in(bytes);
  std::size_t depth = 0;
  do {
    const std::uint64_t head = in.number();
    if ((head & kIsBar) == 0) {
      tree.open(plain_symbol(static_cast<Kind>(head)), in.text(), 0);
      ++depth;
      continue;
    }
    const engine::Namespace* name_space = nullptr;
    if ((head & kHasNamespace) != 0)
      name_space = namespaces.store(engine::Namespace{in.text(), in.text(), (head & kIsDeclared) != 0});
    tree.close(0, name_space, (head & kIsSpaced) != 0);
    --depth;
  } while (depth > 0);
}

}  // namespace barq::query
