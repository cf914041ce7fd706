// The rows of a match: the ways in which a value matches, each as the set of places that its variables take.
//
//   {a: [..., $x, ...], b?: $y}   on   {"a": [5, 5], "b": 1}      has two rows: x at the first 5, or at the second;
//                                                                 and in both, y at the 1.
//
// Leaving b out would give rows too, but a row that is a proper subset of another does not count.
//
// An item that can match without binding any of its variables would then vanish, as the second one does when
// `[..., {c?: $c}, ...]` is tried on `[{"c": 1}, {}]`. So a row also holds the place of such an item, once for each of
// the item's variables. Those *item cells* tell rows apart wherever one of the variables is wanted, and bind nothing.
//
// Two lists of a thousand make a million rows, and a template mostly wants one list at a time. So the caller names the
// variables that it wants, and gets the rows cut down to those. They are found from the leaves up, as tables:
//
// - Parts that have nothing to do with each other give the product of their tables. A part without a wanted variable
//   has one row, and so adds nothing to the work.
// - Parts that share a variable depend on each other only by its value. Each value is tried in turn.
// - Parts that could take the same child are tried in turn on each of theirs, which mostly sets the others apart.
//
// Subsets can arise only where tables are put together as alternatives. If those lie in different children, only the
// empty row can be one, so a row remembers whether it was empty before it was cut down. Elsewhere the rows are worked
// out in full, compared, and cut down afterwards.
#pragma once

#include <map>

#include "engine/match/tree_matcher.hpp"

namespace barq::engine {

// A variable and a place. Cells sort by the variable, then with item cells last, and then in document order.
class Cell {
 public:
  Cell(std::size_t variable, Subject place)
      : bits_(std::uint64_t{variable} << 33 | std::uint64_t{node_of(place)} << 1 | (is_name(place) ? 0U : 1U)) {}

  static Cell of_item(std::size_t variable, Node item) {
    Cell cell(variable, item);
    cell.bits_ |= kItemFlag;
    return cell;
  }

  std::size_t variable() const { return bits_ >> 33; }
  // Whether the variable stands for the place. In an item cell it does not.
  bool binds() const { return (bits_ & kItemFlag) == 0; }
  Subject place() const {
    const Node node = static_cast<Node>(bits_) >> 1;
    return (bits_ & 1) == 0 ? name_of(node) : node;
  }
  std::strong_ordering operator<=>(const Cell&) const = default;  // NOLINT(modernize-use-nullptr): it has no 0

 private:
  static constexpr std::uint64_t kItemFlag = std::uint64_t{1} << 32;

  std::uint64_t bits_;
};

struct Row {
  std::span<const Cell> cells;  // The cells are sorted.
  bool is_empty = true;         // The row had no cells even before it was cut down to the wanted variables.

  // The first place of a variable, or kNoNode if it is absent.
  Subject place_of(std::size_t variable) const;
  VariableSet variables() const;
};

using Rows = std::vector<Row>;

// Orders rows by the first place of each of these variables in turn, an absent one last. Ties go by the later places
// and then by the item cells, so rows are equal only if they agree on all the cells of these variables.
std::strong_ordering compare_rows(const Row& left, const Row& right, VariableSet variables);

// Whether rows hold the place of the child that this member or item takes, which is so only for an item that has
// variables and can match without binding any.
inline bool counts_own_place(const Pattern& part) {
  const Facts& facts = operand_of(part).facts;
  return facts.binds == 0 && facts.may_bind != 0 && part.op() != Op::member;
}

// A RowFinder holds working memory, so each thread needs its own.
class RowFinder {
 public:
  explicit RowFinder(TreeMatcher& exact) : exact_(exact) {}

  // Frees the cells of all rows that were found so far.
  void forget_rows() { cells_.clear(); }

  // The rows of a value that matches, cut down to the wanted variables, each once. They are ordered by the `leading`
  // ones, and then by all. The matcher must have started on the tree. May throw WorkLimitExceeded.
  Rows find(const Pattern& pattern, Node value, VariableSet wanted, VariableSet leading = 0);

  // If it is quick to tell that a match has only one row, gives that row's cells in any order, of which none is an item
  // cell. They last until the next call.
  std::optional<std::span<const Cell>> only_row(const Pattern& pattern, Node value, VariableSet wanted);

  // The row of one binding.
  Row row_of(std::span<const Subject> binding, VariableSet wanted);

 private:
  // A member or an unordered item, with the children that it matches.
  struct Part {
    const Pattern* pattern;
    bool is_optional;
    std::vector<Node> children;
  };
  // A place in matching ordered items.
  struct Progress {
    std::size_t item;
    Node from;
    bool follows_gap;
  };
  struct OrderedItems {
    const Pattern& container;
    Siblings siblings;
    std::vector<Node> fails_from = {};  // For each item after a gap: no way starts here or later.
    std::map<std::tuple<std::size_t, Node, bool, VariableSet>, Rows> known = {};
  };
  class Wanting;

  Rows rows_of(const Pattern& pattern, Subject subject);
  Rows rows_by_form(const Pattern& pattern, Subject subject);
  Rows rows_for_each_value(const Pattern& pattern, Subject subject, VariableSet shared);
  Rows rows_of_branches(const Pattern& either, Subject subject);
  Rows rows_of_operands(const Pattern& both, Subject subject);
  Rows rows_below(const Pattern& deep, Subject subject);
  Rows rows_of_container(const Pattern& container, Node node);
  bool is_silent(const Pattern& pattern) const;
  bool matches(const Pattern& pattern, Subject subject);

  // The rows that come from a container's children are found in rows_of_children.cpp.
  Rows rows_of_child(const Pattern& part, Node child);
  Rows rows_of_unordered(std::span<const Pattern> patterns, Siblings siblings, bool is_open);
  Rows rows_of_parts(std::vector<Part>& parts, bool is_open);
  Rows rows_of_lone_part(const Part& part, bool is_open);
  Rows rows_of_rivals(std::vector<Part>& rivals, bool is_open);
  bool can_all_be_placed(const std::vector<Part>& parts, bool is_open);
  std::vector<Node> children_for(const Pattern& part, Siblings siblings, Node from, std::size_t most);
  Rows rows_in_order(OrderedItems& list, Progress at);
  Rows rows_from_choice(OrderedItems& list, Progress at);
  Rows rows_of_run(OrderedItems& list, std::size_t item, std::size_t count, Node start);
  std::optional<Rows> rows_if_apart(OrderedItems& list, Progress at);

  // The shortcut for a single row is in only_row.cpp. Each `add_` function returns false if there may be several rows,
  // and otherwise adds the cells of the one row.
  bool add_only_row(const Pattern& pattern, Subject subject);
  bool add_only_row_of_parts(const Pattern& pattern, Subject subject);
  bool add_only_row_of_children(std::span<const Pattern> parts, Siblings siblings, bool is_ordered);
  static constexpr Node kSeveralChildren = kNoNode - 1;
  Node only_child_for(const Pattern& part, Siblings siblings);

  // The operations on tables of rows are in row_tables.cpp.
  Rows product(const Rows& left, const Rows& right);
  static void drop_empty_row(Rows& rows);
  void drop_repeats(Rows& rows);
  // Drops the subsets among full rows, and cuts the rest down to the wanted variables.
  void drop_subsets(Rows& rows);
  std::span<Cell> allocate(std::size_t cells);

  TreeMatcher& exact_;
  VariableSet wanted_ = 0;
  Arena cells_;
  std::vector<Cell> only_row_;
};

// If `wants_all` is set, the finder works rows out in full for as long as this guard lives.
class RowFinder::Wanting {
 public:
  Wanting(RowFinder& finder, bool wants_all) : finder_(finder), before_(finder.wanted_) {
    if (wants_all) finder.wanted_ = ~VariableSet{0};
  }
  ~Wanting() { finder_.wanted_ = before_; }
  Wanting(const Wanting&) = delete;
  Wanting& operator=(const Wanting&) = delete;

 private:
  RowFinder& finder_;
  VariableSet before_;
};

}  // namespace barq::engine
