// A forest as a prefix-bar string with its subtree jump table.
//
// Each node is written as its label, then its children, then a bar. So a subtree is a range of positions, a node's
// first child stands right after it, and one jump leads past it to its next sibling:
//
//   {"a": [1]}     position  0   1    2   3  4  5  6  7
//                  symbol    {}  "a"  []  1  |  |  |  |
//                  jump      8   7    6   5  2  1  0  -1
#pragma once

#include <cassert>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "engine/text/decimal.hpp"
#include "engine/tree/arena.hpp"
#include "engine/tree/navigation.hpp"

namespace barq::engine {

// A linear tree or pattern. At a label the jump leads just past its bar; at a bar, just before its label.
template <class S>
struct Linear {
  std::span<const S> symbols;
  std::span<const Node> jumps;
};

// The bytes of a node, counted from the start of the text that was read. A key's range includes its value. The range of
// a text in an element runs from its first character to its last, and so may start or end inside a CDATA section. What
// has no bytes of its own, such as a default attribute or a node from an entity, has an empty range where it was
// brought in.
struct ByteRange {
  std::size_t begin = 0;
  std::size_t end = 0;

  bool is_empty() const { return begin == end; }
};

// The labels are slices of text that the builder keeps alive and padded; only `append_copy` makes the tree own them.
class Tree {
 public:
  struct Mark {
    std::size_t length = 0;
    Arena::Mark owned;
  };

  static constexpr std::size_t kUnfinished =
      std::numeric_limits<std::uint32_t>::max();  // The end of a node that is cut off.

  Tree() = default;
  explicit Tree(Scalars scalars) : scalars_(scalars) {}

  void clear(Scalars scalars) {
    length_ = 0;
    open_ = kNoNode;
    scalars_ = scalars;
    owned_.clear();
  }

  // A reader calls `open`, adds the children, and calls `close`. `offset` and `end` make the node's range. `spaced`
  // says that white space stood before the node, and `ends_spaced` that some stood before its end tag.
  void open(Symbol symbol, std::string_view label, std::size_t offset) {
    if (length_ + 2 > capacity_) grow();
    const std::size_t at = length_++;
    symbols_[at] = symbol;
    jumps_[at] = static_cast<Node>(open_);  // Until it closes, a node links to its parent.
    cells_[at].label = {label.data(), static_cast<std::uint32_t>(label.size()), static_cast<std::uint32_t>(offset)};
    open_ = at;
  }

  void close(std::size_t end, const Namespace* name_space = nullptr, bool spaced = false, bool ends_spaced = false) {
    assert(open_ != kNoNode);
    if (length_ == capacity_) grow();
    const std::size_t at = length_++;
    const std::size_t label = open_;
    open_ = jumps_[label];
    symbols_[at] = kBar;
    jumps_[at] = static_cast<Node>(label - 1);
    jumps_[label] = static_cast<Node>(at + 1);
    cells_[at].extra = {name_space, static_cast<std::uint32_t>(end), spaced, ends_spaced};
  }

  void leaf(Symbol symbol, std::string_view label, ByteRange range, bool spaced = false) {
    if (length_ + 2 > capacity_) grow();
    const std::size_t at = length_;
    length_ += 2;
    symbols_[at] = symbol;
    symbols_[at + 1] = kBar;
    jumps_[at] = static_cast<Node>(at + 2);
    jumps_[at + 1] = static_cast<Node>(at - 1);
    cells_[at].label = {label.data(), static_cast<std::uint32_t>(label.size()),
                        static_cast<std::uint32_t>(range.begin)};
    cells_[at + 1].extra = {nullptr, static_cast<std::uint32_t>(range.end), spaced, false};
  }

  // Adds a key with a scalar under it in one step, which is the commonest case in JSON.
  void member(Symbol key_symbol, std::string_view key, std::size_t offset, Symbol symbol, std::string_view label,
              ByteRange range) {
    if (length_ + 4 > capacity_) grow();
    const auto at = static_cast<Node>(length_);
    const auto end = static_cast<std::uint32_t>(range.end);
    length_ += 4;
    const Symbol symbols[] = {key_symbol, symbol, kBar, kBar};
    const Node jumps[] = {at + 4, at + 3, at, at - 1};
    std::memcpy(&symbols_[at], symbols, sizeof symbols);
    std::memcpy(&jumps_[at], jumps, sizeof jumps);
    Cell* const cells = &cells_[at];
    cells[0].label = {key.data(), static_cast<std::uint32_t>(key.size()), static_cast<std::uint32_t>(offset)};
    cells[1].label = {label.data(), static_cast<std::uint32_t>(label.size()), static_cast<std::uint32_t>(range.begin)};
    // The value is spelt out twice, since reading back fields that were just stored one by one stalls the processor.
    cells[2].extra = {nullptr, end, false, false};
    cells[3].extra = {nullptr, end, false, false};
  }

  // Closes what reading has left open. A key that has no value yet is dropped.
  void close_unfinished() {
    if (open_ != kNoNode && open_ + 1 == length_ && kind(static_cast<Node>(open_)) == Kind::key) {
      open_ = jumps_[open_];
      --length_;
    }
    while (open_ != kNoNode) close(kUnfinished);
  }

  // Appends the symbols of `source` in [first, end). The range need not be balanced.
  void append_copy(const Tree& source, Node first, Node end);

  // `rewind` drops what was appended since the mark, which must be whole subtrees.
  Mark mark() const { return {length_, owned_.mark()}; }
  void rewind(Mark mark) {
    assert(mark.length <= length_);
    length_ = mark.length;
    owned_.rewind(mark.owned);
  }

  Node length() const { return static_cast<Node>(length_); }
  Linear<Symbol> linear() const { return {{symbols_.get(), length_}, {jumps_.get(), length_}}; }
  Symbol symbol(Node node) const { return symbols_[node]; }
  std::size_t offset(Node node) const { return cells_[node].label.offset; }
  ByteRange range(Node node) const { return {offset(node), cells_[children_end(node)].extra.end}; }
  bool is_spaced(Node node) const { return cells_[children_end(node)].extra.spaced; }
  bool ends_spaced(Node node) const { return cells_[children_end(node)].extra.ends_spaced; }

  Kind kind(Node node) const { return kind_of(symbols_[node]); }
  Node after(Node node) const { return jumps_[node]; }
  // The sibling before a node, which must have one.
  Node before(Node node) const { return jumps_[node - 1] + 1; }
  Node children_end(Node node) const { return jumps_[node] - 1; }
  std::uint32_t size(Node node) const { return (jumps_[node] - node) / 2; }
  std::string_view text(Node node) const { return {cells_[node].label.text, cells_[node].label.size}; }
  const Namespace* name_space(Node node) const { return cells_[children_end(node)].extra.name_space; }
  Scalars scalars() const { return scalars_; }

  // A quick test that never says no to equal subtrees.
  bool may_equal(Subject subject, Node node) const {
    if (is_name(subject)) return with_kind(symbols_[node_of(subject)], Kind::string) == symbols_[node];
    if (symbols_[subject] != symbols_[node]) return false;
    if (kind(node) == Kind::number) return may_be_equal_numbers(text(subject), text(node));
    return !is_container(kind(node)) || subject == node ||
           (size(subject) == size(node) && fingerprint(subject) == fingerprint(node));
  }

  // A quick test that never says no if two of a container's items, or two of its members' values, are equal.
  bool may_have_equal_children(Node container) const;

 private:
  struct Label {
    const char* text;
    std::uint32_t size;
    std::uint32_t offset;
  };
  struct Extra {
    const Namespace* name_space;
    std::uint32_t end;
    bool spaced;
    bool ends_spaced;
  };
  union Cell {
    Label label;  // Used at the position of a label.
    Extra extra;  // Used at the position of the label's bar.
  };

  void grow();
  std::uint32_t fingerprint(Node node) const;

  std::unique_ptr<Symbol[]> symbols_;
  std::unique_ptr<Node[]> jumps_;
  std::unique_ptr<Cell[]> cells_;
  std::size_t length_ = 0;
  std::size_t capacity_ = 0;
  std::size_t open_ = kNoNode;
  Scalars scalars_ = Scalars::typed;
  Arena owned_;
};

// The name with its prefix, as the document writes it.
std::string written_name(const Tree& tree, Node node);

}  // namespace barq::engine
