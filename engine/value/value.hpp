// The one value that all that comes after a match works with: variables, paths, functions, groups and writers.
//
// Most values are parts of a document, so a value is first of all a *view* of a node, which copies nothing. What is
// computed is a scalar, or a container that was *built*. A built container holds values in turn, so it shares all that
// it took over from a document or from another container:
//
//   {id: $i, user: .user, n: length(.tags)}       built object --+-- view of a number
//                                                                +-- view of an object, of any size
//                                                                `-- computed number
//
// Copying a value takes constant time. A built one counts its holders, and is changed in place only while it has one.
// That count is not atomic, so a built value belongs to one thread at a time; packing.hpp takes values elsewhere.
// A view, and whatever was made from it, is valid as long as its tree stays as it is.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/tree/tree.hpp"

namespace barq::engine {

// A value cannot be made or written. That costs the row in hand, and no more.
struct ValueError {
  std::string cause;
};

struct Member;

class Value {
 public:
  // The absent value, which an optional part or a path gives where there is nothing. Its kind is `Kind::bar`.
  Value() = default;
  // A view of a node, or of a node's name as a string. kNoNode gives the absent value.
  Value(const Tree& tree, Subject subject) {
    if (subject == kNoNode) return;
    data_.tree = &tree;
    subject_or_size_ = subject;
    form_ = Form::view;
    kind_ = subject_kind(tree, subject);
  }
  explicit Value(double number) : form_(Form::computed_number), kind_(Kind::number) { data_.number = number; }

  // A scalar whose text must outlive it. A number keeps this spelling, and is exact at any size.
  static Value borrowed(Kind kind, std::string_view text) {
    assert(is_scalar(kind) && text.size() < kNoNode);
    Value value;
    value.data_.text = text.data();
    value.subject_or_size_ = static_cast<std::uint32_t>(text.size());
    value.form_ = Form::borrowed_scalar;
    value.kind_ = kind;
    return value;
  }
  static Value owned(Kind kind, std::string text);
  static Value null() { return borrowed(Kind::null, "null"); }
  // A string that remembers the strings that it is made of, so that an edit can copy each as its source spells it.
  static Value joined(std::vector<Value> pieces);
  // An empty object, array or element. An element's name has its prefix, and its declarations are attributes.
  static Value container(Kind kind, std::string name = {});

  Value(const Value& other);
  Value(Value&& other) noexcept { take(other); }
  Value& operator=(const Value& other) { return *this = Value(other); }
  Value& operator=(Value&& other) noexcept {
    Value taken(std::move(other));  // The other value may be a child of this one.
    release();
    take(taken);
    return *this;
  }
  ~Value() { release(); }

  Kind kind() const { return kind_; }
  bool is_absent() const { return form_ == Form::absent; }
  bool is_view() const { return form_ == Form::view; }
  bool is_built() const { return form_ == Form::built; }
  bool is_computed_number() const { return form_ == Form::computed_number; }

  // The place of a view. Any other value has kNoNode.
  Subject subject() const { return is_view() ? subject_or_size_ : kNoNode; }
  // The node of a view. For a name, that is the key or element that has it.
  Node node() const { return node_of(subject()); }
  const Tree& tree() const {
    assert(is_view());
    return *data_.tree;
  }
  bool is_view_of(const Tree& tree) const { return is_view() && data_.tree == &tree; }
  // Whether this is a part of a document that does not tell numbers from strings.
  bool is_untyped() const { return is_view() && data_.tree->scalars() == Scalars::untyped; }

  // A string's characters, another scalar's spelling, or an element's name. A computed number has no text of its own.
  std::string_view text() const;
  // The same for any value: a computed number is spelt in `room`, in the fewest digits that read back as it.
  std::string_view text(std::string& room) const { return is_computed_number() ? spell_number(room) : text(); }
  double computed_number() const {
    assert(is_computed_number());
    return data_.number;
  }

  // The children of a built value: members or attributes, and items, content or the pieces of a joined string.
  std::span<const Member> built_members() const;
  std::span<const Value> built_items() const;
  // These visit the children of any container, in order: `visit(key, value)` and `visit(item)`.
  template <class Visit>
  void for_each_member(const Visit& visit) const;
  template <class Visit>
  void for_each_item(const Visit& visit) const;

  // These change this container and no other holder's. A view or a shared one is first copied, one level deep; a view
  // of an element cannot be changed. As in a document, an object may have a key twice.
  void add_member(Value key, Value value);
  void add_item(Value item);
  // Makes this an empty container, and reuses its memory if it was built and has no other holder.
  void reset(Kind kind, std::string_view name = {});

 private:
  enum class Form : std::uint8_t { absent, view, borrowed_scalar, computed_number, built };
  struct Built;

  void take(Value& other) {
    data_ = other.data_;
    subject_or_size_ = other.subject_or_size_;
    form_ = std::exchange(other.form_, Form::absent);
    kind_ = std::exchange(other.kind_, Kind::bar);
  }
  void release() {
    if (is_built()) release_built();
  }
  void release_built();
  bool is_only_holder() const;
  Built& own_container();
  void copy_container();
  std::string_view spell_number(std::string& room) const;

  union {
    const Tree* tree;
    const char* text;
    double number;
    Built* built;
  } data_{};
  std::uint32_t subject_or_size_ = 0;
  Form form_ = Form::absent;
  Kind kind_ = Kind::bar;
};

struct Member {
  Value key;
  Value value;
};

struct Value::Built {
  std::size_t holders = 1;
  std::string text = {};
  std::vector<Member> members = {};
  std::vector<Value> items = {};
  Built* next_to_free = nullptr;
};

inline Value::Value(const Value& other)
    : data_(other.data_), subject_or_size_(other.subject_or_size_), form_(other.form_), kind_(other.kind_) {
  if (is_built()) ++data_.built->holders;
}

inline std::string_view Value::text() const {
  assert(!is_computed_number());
  if (is_view()) return data_.tree->text(node_of(subject_or_size_));
  if (is_built()) return data_.built->text;
  return is_absent() ? std::string_view() : std::string_view(data_.text, subject_or_size_);
}

inline std::span<const Member> Value::built_members() const {
  assert(is_built());
  return data_.built->members;
}

inline std::span<const Value> Value::built_items() const {
  assert(is_built());
  return data_.built->items;
}

template <class Visit>
void Value::for_each_member(const Visit& visit) const {
  assert(is_container(kind_));
  if (is_built()) {
    for (const Member& member : built_members()) visit(member.key, member.value);
    return;
  }
  for (Node key = node() + 1; tree().kind(key) == Kind::key; key = tree().after(key))
    visit(Value(tree(), name_of(key)), Value(tree(), key + 1));
}

template <class Visit>
void Value::for_each_item(const Visit& visit) const {
  assert(is_container(kind_));
  if (is_built()) {
    for (const Value& item : built_items()) visit(item);
    return;
  }
  const Siblings items = children_of(tree(), node()).items;
  for (Node item = items.first; item < items.end; item = tree().after(item)) visit(Value(tree(), item));
}

inline bool Value::is_only_holder() const { return is_built() && data_.built->holders == 1; }

inline Value::Built& Value::own_container() {
  if (!is_only_holder()) copy_container();
  return *data_.built;
}

inline void Value::add_member(Value key, Value value) {
  assert((kind_ == Kind::object || kind_ == Kind::element) && key.kind() == Kind::string);
  Member& member = own_container().members.emplace_back();
  member.key.take(key);
  member.value.take(value);
}

inline void Value::add_item(Value item) {
  assert(kind_ == Kind::array || kind_ == Kind::element);
  own_container().items.emplace_back().take(item);
}

}  // namespace barq::engine
