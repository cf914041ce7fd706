#include "engine/value/order.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/unreachable.hpp"
#include "engine/text/byte_vector.hpp"
#include "engine/text/decimal.hpp"
#include "engine/tree/declarations.hpp"

namespace barq::engine {
namespace {

// Ends a text or a list in a key. It is less than all that could stand in its place, so the shorter comes first.
constexpr char kEnd = '\0';
constexpr char kEscapeInKey = '\1';

// The first byte of a key.
char rank_of(Kind kind) {
  switch (kind) {
    case Kind::bar: return 1;
    case Kind::null: return 2;
    case Kind::boolean: return 3;
    case Kind::number: return 4;
    case Kind::string: return 5;
    case Kind::array: return 6;
    case Kind::object: return 7;
    case Kind::element: return 8;
    case Kind::key:
    case Kind::hole:
    case Kind::hole_bar: break;
  }
  unreachable();
}

void append_text_key(std::string& out, std::string_view text) {
  if (!text::has_any(text, [](text::ByteVector c) { return c <= kEscapeInKey; })) {
    out += text;
  } else {
    for (const char c : text) {
      const bool is_reserved = c == kEnd || c == kEscapeInKey;
      if (is_reserved) out += kEscapeInKey;
      out += static_cast<char>(is_reserved ? c + 1 : c);
    }
  }
  out += kEnd;
}

void append_scalar_key(std::string& out, const Value& scalar) {
  out += rank_of(scalar.kind());
  if (scalar.kind() != Kind::number) return append_text_key(out, scalar.text());
  std::string room;
  append_ordered_number(out, scalar.text(room));
}

// Writes the key of a container: its rank, an element's name, the sorted names of its members, the keys of their
// values, and the keys of its items.
class ContainerKey {
 public:
  explicit ContainerKey(std::string& out) : out_(out) {}

  void write(const Value& root) {
    open(root);
    while (!open_.empty()) {
      Open& container = open_.back();
      if (container.next == container.children.size()) {
        close();
        continue;
      }
      Child& child = container.children[container.next++];
      child.start = out_.size();
      is_container(child.value.kind()) ? open(Value(child.value)) : append_scalar_key(out_, child.value);
    }
  }

 private:
  struct Child {
    std::string name;  // As it stands in the key. An item has none.
    Value value;
    std::size_t start = 0;  // Where the key of the value starts.
  };
  struct Open {
    std::vector<Child> children = {};
    std::size_t next = 0;
    Declarations declared = {};  // What a built element and those around it declare.
  };

  static std::string name_key(std::string_view local, std::string_view uri) {
    std::string key(1, rank_of(Kind::string));
    append_text_key(key, local);
    append_text_key(key, uri);
    return key;
  }

  static std::string name_key_of_node(const Tree& tree, Node node) {
    return name_key(tree.text(node), tree.name_space(node) == nullptr ? "" : tree.name_space(node)->uri);
  }

  static std::string name_key_of_written(std::string_view name, const Declarations& declared, bool is_element) {
    const std::size_t colon = name.find(':');
    if (colon == std::string_view::npos && !is_element) return name_key(name, "");
    const std::string_view prefix = name.substr(0, colon == std::string_view::npos ? 0 : colon);
    const auto found = declared.find(prefix);
    // To the reader, an undeclared prefix with its colon is a namespace of its own.
    const std::string_view undeclared = prefix == "xml" ? kXmlNamespaceUri : name.substr(0, colon + 1);
    return name_key(name.substr(colon + 1), found == declared.end() ? undeclared : found->second);
  }

  void list_attributes(const Value& built, Open& element) {
    if (!open_.empty()) element.declared = open_.back().declared;
    for (const auto& [key, value] : built.built_members()) {
      if (const auto prefix = declared_prefix(key.text())) element.declared[std::string(*prefix)] = value.text();
    }
    out_ += name_key_of_written(built.text(), element.declared, true);
    for (const auto& [key, value] : built.built_members()) {
      if (!declared_prefix(key.text()))
        element.children.push_back({name_key_of_written(key.text(), element.declared, false), value});
    }
  }

  void open(const Value& value) {
    Open container;
    const bool is_element = value.kind() == Kind::element;
    out_ += rank_of(value.kind());
    if (is_element && value.is_built()) {
      list_attributes(value, container);
    } else {
      if (is_element) out_ += name_key_of_node(value.tree(), value.node());
      value.for_each_member([&](const Value& key, const Value& member) {
        container.children.push_back(
            {is_element ? name_key_of_node(key.tree(), key.node()) : name_key(key.text(), ""), member});
      });
    }
    std::ranges::sort(container.children, {}, &Child::name);
    for (const Child& member : container.children) out_ += member.name;
    out_ += kEnd;
    value.for_each_item([&](const Value& item) { container.children.push_back({{}, item}); });
    open_.push_back(std::move(container));
  }

  // Members of one name are put in the order of their values, which is known only now.
  void close() {
    const std::vector<Child>& children = open_.back().children;
    const auto start_of = [&](std::size_t child) {
      return child < children.size() ? children[child].start : out_.size();
    };
    for (std::size_t first = 0, end = 0; first < children.size() && !children[first].name.empty(); first = end) {
      while (end < children.size() && children[end].name == children[first].name) ++end;
      if (end - first == 1) continue;
      std::vector<std::string> keys;
      for (std::size_t at = first; at < end; ++at)
        keys.push_back(out_.substr(start_of(at), start_of(at + 1) - start_of(at)));
      std::ranges::sort(keys);
      std::size_t next = start_of(first);
      for (const std::string& key : keys) next += key.copy(&out_[next], key.size());
    }
    out_ += kEnd;
    open_.pop_back();
  }

  std::string& out_;
  std::vector<Open> open_;
};

std::weak_ordering compare_as_numbers(const Value& left, const Value& right) {
  std::string left_room;
  std::string right_room;
  const std::partial_ordering order = left.is_computed_number() && right.is_computed_number()
                                          ? left.computed_number() <=> right.computed_number()
                                          : compare_numbers(left.text(left_room), right.text(right_room));
  if (order == std::partial_ordering::unordered) return is_nan(right) <=> is_nan(left);
  return std::is_gt(order) <=> std::is_lt(order);
}

}  // namespace

std::weak_ordering compare(const Value& left, const Value& right) {
  if (left.kind() != right.kind()) return rank_of(left.kind()) <=> rank_of(right.kind());
  if (left.kind() == Kind::number) return compare_as_numbers(left, right);
  if (!is_container(left.kind())) return left.text() <=> right.text();
  std::string left_key;
  std::string right_key;
  append_key(left_key, left);
  append_key(right_key, right);
  return left_key <=> right_key;
}

void append_key(std::string& out, const Value& value) {
  is_container(value.kind()) ? ContainerKey(out).write(value) : append_scalar_key(out, value);
}

bool is_nan(const Value& value) {
  if (value.is_computed_number()) return std::isnan(value.computed_number());
  return value.kind() == Kind::number && value.text() == "NaN";
}

}  // namespace barq::engine
