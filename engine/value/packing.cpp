// A label is packed as its kind and its text, and a bar as one byte of flags, followed by a namespace if it has one. A
// built container is its kind with a flag, its name, and the counts of its members and items, which follow it.
#include "engine/value/packing.hpp"

namespace barq::engine {
namespace {

constexpr unsigned kIsBar = 0x10;
constexpr unsigned kIsBuilt = 0x20;

constexpr unsigned kIsSpaced = 1;
constexpr unsigned kHasNamespace = 2;
constexpr unsigned kIsDeclared = 4;
constexpr unsigned kEndsSpaced = 8;

// Packs a value, but not the children of a built container.
void pack_head(std::string& out, const Value& value) {
  const auto kind = static_cast<unsigned>(value.kind());
  if (!is_container(value.kind())) {
    std::string room;
    put_number(out, kind);
    put_text(out, value.text(room));
    put_number(out, kIsBar);
  } else if (value.is_view()) {
    for (Node at = value.node(); at < value.tree().after(value.node()); ++at) pack_symbol(out, value.tree(), at);
  } else {
    put_number(out, kind | kIsBuilt);
    put_text(out, value.text());
    put_number(out, value.built_members().size());
    put_number(out, value.built_items().size());
  }
}

const Namespace* unpack_namespace(std::uint64_t flags, ByteReader& in, Arena& namespaces) {
  if ((flags & kHasNamespace) == 0) return nullptr;
  return namespaces.store(Namespace{in.text(), in.text(), (flags & kIsDeclared) != 0});
}

}  // namespace

void pack(std::string& out, const Value& value) {
  std::vector<const Value*> waiting;
  for (const Value* next = &value;; next = waiting.back(), waiting.pop_back()) {
    pack_head(out, *next);
    if (is_container(next->kind()) && next->is_built()) {
      const auto items = next->built_items();
      const auto members = next->built_members();
      for (auto item = items.rbegin(); item != items.rend(); ++item) waiting.push_back(&*item);
      for (auto member = members.rbegin(); member != members.rend(); ++member)
        waiting.insert(waiting.end(), {&member->value, &member->key});
    }
    if (waiting.empty()) return;
  }
}

void pack_symbol(std::string& out, const Tree& tree, Node at) {
  if (tree.kind(at) != Kind::bar) {
    put_number(out, static_cast<std::uint64_t>(tree.kind(at)));
    put_text(out, tree.text(at));
    return;
  }
  const Node node = tree.after(at) + 1;
  const Namespace* name_space = tree.name_space(node);
  const unsigned flags = kIsBar | (tree.is_spaced(node) ? kIsSpaced : 0) | (tree.ends_spaced(node) ? kEndsSpaced : 0);
  if (name_space == nullptr) return put_number(out, flags);
  put_number(out, flags | kHasNamespace | (name_space->declared ? kIsDeclared : 0));
  put_text(out, name_space->prefix);
  put_text(out, name_space->uri);
}

Value Unpacker::unpack(ByteReader& in) {
  struct Unfinished {
    Value container;
    std::size_t members_left;
    std::size_t items_left;
    Value key = {};  // The key of the member whose value comes next.
  };
  std::vector<Unfinished> open;
  for (;;) {
    const std::uint64_t head = in.number();
    const Kind kind = kind_of(static_cast<Symbol>(head));
    Value value;
    if ((head & kIsBuilt) != 0) {
      open.push_back({Value::container(kind, std::string(in.text())), in.count(), in.count()});
    } else {
      value = unpack_subtree(kind, in);
    }
    // A value that is complete goes into its container, which may be complete in turn.
    for (bool has_value = (head & kIsBuilt) == 0; !open.empty(); has_value = true, open.pop_back()) {
      Unfinished& parent = open.back();
      if (has_value && parent.members_left == 0) {
        parent.container.add_item(std::exchange(value, {}));
        --parent.items_left;
      } else if (has_value && parent.key.is_absent()) {
        parent.key = std::exchange(value, {});
      } else if (has_value) {
        parent.container.add_member(std::exchange(parent.key, {}), std::exchange(value, {}));
        --parent.members_left;
      }
      if (parent.members_left + parent.items_left > 0) break;
      value = std::move(parent.container);
    }
    if (open.empty()) return value;
  }
}

Value Unpacker::unpack_subtree(Kind root, ByteReader& in) {
  const std::string_view label = in.text();
  if (!is_container(root)) {
    in.number();  // A scalar needs no tree, and so no bar.
    return root == Kind::bar ? Value() : Value::borrowed(root, label);
  }
  const Node first = subtrees_.length();
  subtrees_.open(plain_symbol(root), label, 0);
  for (std::size_t depth = 1; depth > 0;) {
    const std::uint64_t head = in.number();
    if ((head & kIsBar) == 0) {
      subtrees_.open(plain_symbol(static_cast<Kind>(head)), in.text(), 0);
      ++depth;
    } else {
      subtrees_.close(0, unpack_namespace(head, in, namespaces_), (head & kIsSpaced) != 0, (head & kEndsSpaced) != 0);
      --depth;
    }
  }
  return {subtrees_, first};
}

void Unpacker::clear() {
  subtrees_.clear(Scalars::typed);
  namespaces_.clear();
}

}  // namespace barq::engine
