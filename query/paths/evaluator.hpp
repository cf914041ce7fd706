// Runs paths on a tree.
//
// RFC 9535 takes one segment at a time over a whole list of nodes. Following each selected node to the end of the path
// before the next gives the same order, needs no lists, and can stop at the first result. `..` is a plain scan of the
// subtree's positions, which are in document order, so nothing recurses on the document's depth.
#pragma once

#include <unordered_map>

#include "engine/match/top_down.hpp"
#include "engine/value/value.hpp"
#include "query/syntax/path.hpp"

namespace barq::query {

// What a filter needs to know of the nodes that one of its queries selects.
struct Selection {
  std::uint64_t count = 0;  // Counting may stop at 1 if the query needs no count.
  engine::Node first = engine::kNoNode;
  std::optional<std::uint64_t> length = {};  // The length of a streamed container, for which an empty one stands in.
};

// The rest of a path.
using Segments = std::span<const PathSegment>;

// An evaluator holds working memory, so each thread needs its own. Its calls may throw engine::WorkLimitExceeded.
class PathEvaluator {
 public:
  // Returns false if no more nodes are wanted.
  using Visit = engine::FunctionRef<bool(engine::Node)>;

  // All other calls are about this tree, in which `$` is the node `root`. They share the allowance for work, until
  // `renew`. If a fault has left containers unfinished, nothing is selected that the lost text could have ruled out.
  void start(const engine::Tree& tree, bool may_be_unfinished = false, engine::Node root = 0) {
    tree_ = &tree;
    root_ = root;
    has_repeats_ = false;
    may_be_unfinished_ = may_be_unfinished;
    if (!absolute_.empty()) absolute_.clear();
    renew();
  }
  void renew() { steps_left_ = engine::kWorkLimit + engine::kWorkPerNode * (tree_->length() / 2); }

  // Visits what the segments select from a value, in order. Returns false if the visitor did.
  bool select(Segments segments, engine::Node value, Visit visit);

  // Whether a selector that does not go by position takes a child: a key, or an item.
  bool takes(const Selector& selector, engine::Node child);

  // Decides a filter from what each of its queries has selected.
  bool passes(const PathFilter& filter, std::span<const Selection> selections);

 private:
  using Resolve = engine::FunctionRef<Selection(std::size_t query)>;

  bool apply(const Selector& selector, engine::Node container, Segments rest, Visit visit);
  bool apply_by_position(const Selector& selector, engine::Node array, Segments rest, Visit visit);
  Selection run_query(const FilterQuery& query, engine::Node current);
  bool holds(const Expression& test, Resolve resolve);
  engine::Value value_of(const Expression& expression, Resolve resolve);
  engine::Value length_of(const Expression& argument, Resolve resolve);
  bool compare(Expression::Sign sign, const engine::Value& left, const engine::Value& right);
  std::partial_ordering order_of(const engine::Value& left, const engine::Value& right);
  bool finds_regex(const Expression& call, const engine::Value& subject, const engine::Value& regex);
  void spend(std::uint64_t steps = 1);
  bool is_unfinished(engine::Node node) const {
    return may_be_unfinished_ && tree_->range(node).end == engine::Tree::kUnfinished;
  }

  const engine::Tree* tree_ = nullptr;
  engine::Node root_ = 0;
  std::uint64_t steps_left_ = 0;
  // What a query from `$` selects is the same for every child that is tested.
  std::unordered_map<const FilterQuery*, Selection> absolute_;
  engine::Repeats<engine::Tree> repeats_;
  bool has_repeats_ = false;
  bool may_be_unfinished_ = false;
  // The regular expressions that came from documents.
  std::unordered_map<std::string, std::shared_ptr<const re2::RE2>> regexes_;
};

// The value of a child: itself if it is an item, and the one under it if it is a key.
inline engine::Node value_of_child(const engine::Tree& tree, engine::Node child) {
  return tree.kind(child) == engine::Kind::key ? child + 1 : child;
}

}  // namespace barq::query
