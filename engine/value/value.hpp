#pragma once

#include "engine/tree/tree.hpp"

namespace barq::engine {

// What a variable or a match stands for: a node, a node's name read as a string, or nothing. It names its own tree, so
// it need not come from the document that is being searched. It is valid as long as that tree stays as it is.
class Value {
 public:
  Value() = default;
  // kNoNode gives the absent value.
  Value(const Tree& tree, Subject subject) : tree_(subject == kNoNode ? nullptr : &tree), subject_(subject) {}

  bool is_absent() const { return tree_ == nullptr; }
  Subject subject() const { return subject_; }

  // The rest is for a value that is not absent.
  const Tree& tree() const {
    assert(!is_absent());
    return *tree_;
  }
  // For a name, the key or element that has it.
  Node node() const { return node_of(subject_); }
  Kind kind() const { return subject_kind(tree(), subject_); }
  // A scalar's own text.
  std::string_view text() const { return tree().text(node()); }

 private:
  const Tree* tree_ = nullptr;
  Subject subject_ = kNoNode;
};

}  // namespace barq::engine
