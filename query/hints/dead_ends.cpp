#include "query/hints/dead_ends.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <utility>

#include "engine/base/sorted.hpp"
#include "engine/text/json_strings.hpp"
#include "engine/text/numbers.hpp"

namespace barq::query {
namespace {

using engine::Kind;
using engine::Node;

class DeadEndWording {
 public:
  DeadEndWording(const Path& path, const PathSegment& segment, const engine::Tree& tree, PathEvaluator& evaluator)
      : path_(path), segment_(segment), selector_(segment.selectors[0]), tree_(tree), evaluator_(evaluator) {}

  RankedCause explain(Node value) {
    if (auto too_deep = explain_needless_wildcard(value)) return *too_deep;
    if (holds_json(tree_, value) && value > 0 && tree_.kind(value - 1) == Kind::key)
      return {
          1, {value, "this is a string that holds JSON; --unpack " + std::string(tree_.text(value - 1)) + " reads it"}};
    if (!is_container(tree_.kind(value)))
      return {8, {value, "this is " + kind_with_article(tree_.kind(value)) + ", so " + written() + " selects nothing"}};
    if (selector_.filter) return explain_filter(value);
    if (selector_.type == Selector::Type::name) return explain_name(value);
    if (selector_.is_by_position() && tree_.kind(value) == Kind::object)
      return {4, {value, "this is an object, not an array, so " + written() + " selects nothing"}};
    const std::size_t children = count_siblings(tree_, {value + 1, tree_.children_end(value)}, ~std::size_t{0});
    const std::string size =
        children == 0 ? " is empty" : " has " + std::to_string(children) + (children == 1 ? " item" : " items");
    return {children == 0 ? 7 : 5, {value, mention(tree_, value) + size + ", so " + written() + " selects nothing"}};
  }

 private:
  std::string written() const { return path_.text.substr(segment_.begin, segment_.end - segment_.begin); }

  // Gives the whole path, with the given text in place of the segment at fault.
  std::string rewritten(const std::string& segment) const {
    std::string start = path_.text.substr(0, segment_.begin);
    if (start.empty() && segment[0] == '[') start = ".";
    return start + segment + path_.text.substr(segment_.end);
  }

  Node ancestor_of(Node node, std::size_t levels) const {
    engine::Ancestry<engine::Tree> ancestry;
    ancestry.start(tree_, 0);
    return ancestry.ancestor(node, levels);
  }

  bool selects_any(Segments segments, Node value) const {
    return !evaluator_.select(segments, value, [](Node /*selected*/) { return false; });
  }

  Segments rest() const { return {&segment_, path_.segments.data() + path_.segments.size()}; }

  // A wildcard is needless in .[].level on JSON Lines, since each line is a record already.
  std::optional<RankedCause> explain_needless_wildcard(Node value) const {
    if (&segment_ != &path_.segments[0] + 1 || tree_.kind(0) != Kind::object) return std::nullopt;
    const PathSegment& first = path_.segments[0];
    if (first.is_descendant || first.selectors[0].type != Selector::Type::wildcard || value != 2 ||
        !selects_any(rest(), 0))
      return std::nullopt;
    const std::string start = path_.text[0] == '$' ? "$" : path_.text[segment_.begin] == '[' ? "." : "";
    return RankedCause{0,
                       {0, "the record is an object, not a list, and a path runs on each record; write " + start +
                               path_.text.substr(segment_.begin)}};
  }

  std::optional<RankedCause> similar_key(Node object, std::string_view name, bool at_any_depth) const {
    for (Node key = object + 1; key < tree_.children_end(object); key = at_any_depth ? key + 1 : tree_.after(key)) {
      if (tree_.kind(key) == Kind::key && tree_.text(key) != name && are_similar(tree_.text(key), name))
        return RankedCause{1,
                           {key, "the key " + text::quoted_text(name) + " is absent, but the key " +
                                     text::quoted_text(tree_.text(key)) + " is there"}};
    }
    return std::nullopt;
  }

  RankedCause explain_name(Node container) {
    if (auto similar = similar_key(container, selector_.name, segment_.is_descendant)) return *similar;
    const std::string absent = "the key " + text::quoted_text(selector_.name) + " is absent";
    if (segment_.is_descendant) return {6, {container, absent + " at every depth"}};
    const bool is_array = tree_.kind(container) == Kind::array;
    for (Node node = container + 1; node < tree_.after(container); ++node) {
      if (tree_.kind(node) != Kind::key || tree_.text(node) != selector_.name) continue;
      if (is_array && ancestor_of(node, 2) == container)
        return {2,
                {container, "this is an array, whose items have that key; write " +
                                rewritten((path_.text[0] == '$' ? "[*]" : "[]") + written())}};
      if (!selects_any(rest().subspan(1), node + 1)) continue;
      return {3,
              {node, absent + " at that level, but is further down; write " +
                         rewritten((written()[0] == '.' ? "." : "..") + written())}};
    }
    if (is_array)
      return {6, {container, "this is an array, so " + written() + " selects nothing; [] selects its items"}};
    return {5, {container, absent + " from this object, which has " + some_keys(container)}};
  }

  std::string some_keys(Node object) const {
    constexpr std::size_t kMostShown = 5;
    std::string keys;
    std::size_t shown = 0;
    for (Node key = object + 1; key < tree_.children_end(object); key = tree_.after(key)) {
      if (shown++ == kMostShown) return keys + " and more";
      keys.append(keys.empty() ? "" : ", ").append(text::quoted_text(tree_.text(key)));
    }
    return keys.empty() ? "no keys" : keys;
  }

  RankedCause explain_filter(Node container) {
    constexpr Node kMostPositions = 2000;
    if (!segment_.is_descendant && evaluator_.takes(selector_, container)) {
      return {1,
              {container, "a filter tests the children of a value, and " + mention(tree_, container) +
                              " itself passes it; test it with a pattern, as in {key: >1, ...}, and --root or --at"}};
    }
    const Node end = std::min(tree_.children_end(container), container + kMostPositions);
    for (Node child = container + 1; child < end; child = segment_.is_descendant ? child + 1 : tree_.after(child)) {
      if (tree_.kind(child) == Kind::bar) continue;
      if (auto found = explain_test(selector_.filter->test, value_of_child(tree_, child))) return *found;
    }
    return {6, {container, "nothing in " + mention(tree_, container) + " passes " + written()}};
  }

  // Looks for a misspelt key, and for a literal of the wrong type.
  std::optional<RankedCause> explain_test(const Expression& test, Node current) {
    for (const Expression& operand : test.operands) {
      if (auto found = explain_test(operand, current)) return found;
    }
    if (test.type == Expression::Type::match || test.type == Expression::Type::search)
      return explain_regex(test, current);
    if (test.has_query()) return follow(selector_.filter->queries[test.query], current);
    if (test.type != Expression::Type::comparison) return std::nullopt;
    const auto literal = std::ranges::find(test.operands, Expression::Type::literal, &Expression::type);
    const auto query = std::ranges::find(test.operands, Expression::Type::first, &Expression::type);
    if (literal == test.operands.end() || query == test.operands.end()) return std::nullopt;
    if (follow(selector_.filter->queries[query->query], current) || current == engine::kNoNode) return std::nullopt;
    const bool reads_alike = tree_.text(current) == literal->text ||
                             (test.sign != Expression::Sign::equal && text::is_decimal(tree_.text(current)) &&
                              text::is_decimal(literal->text));
    if (!is_scalar(tree_.kind(current)) || tree_.kind(current) == literal->kind || !reads_alike) return std::nullopt;
    return RankedCause{2,
                       {current, mention(tree_, current) + " is " + kind_with_article(tree_.kind(current)) + ", not " +
                                     kind_with_article(literal->kind) +
                                     advice_on_type(literal->kind, test.sign == Expression::Sign::equal)}};
  }

  std::optional<RankedCause> explain_regex(const Expression& call, Node current) {
    if (call.operands[1].type != Expression::Type::literal) return std::nullopt;
    if (!call.regex)
      return RankedCause{
          0,
          {current, text::quoted_text(call.operands[1].text) +
                        " is no I-Regexp, and so finds nothing; that has no \\d, \\w or flags, but [0-9] and \\p{L}"}};
    if (call.operands[0].type != Expression::Type::first ||
        follow(selector_.filter->queries[call.operands[0].query], current))
      return std::nullopt;
    if (current == engine::kNoNode || tree_.kind(current) != Kind::string) return std::nullopt;
    const re2::StringPiece text(tree_.text(current).data(), tree_.text(current).size());
    if (call.type == Expression::Type::search || !re2::RE2::PartialMatch(text, *call.regex) ||
        re2::RE2::FullMatch(text, *call.regex))
      return std::nullopt;
    return RankedCause{2, {current, "match() must take all of " + mention(tree_, current) + "; search() finds a part"}};
  }

  // Moves `node` to the first node that the query selects, or to kNoNode. Gives a cause if a key seems misspelt.
  std::optional<RankedCause> follow(const FilterQuery& query, Node& node) {
    if (query.is_absolute) node = 0;
    for (const PathSegment& segment : query.path.segments) {
      const Node from = std::exchange(node, engine::kNoNode);
      evaluator_.select({&segment, 1}, from, [&](Node selected) {
        node = selected;
        return false;
      });
      if (node != engine::kNoNode) continue;
      const bool is_by_name = segment.selectors[0].type == Selector::Type::name && tree_.kind(from) == Kind::object;
      return is_by_name ? similar_key(from, segment.selectors[0].name, false) : std::nullopt;
    }
    return std::nullopt;
  }

  const Path& path_;
  const PathSegment& segment_;
  const Selector& selector_;
  const engine::Tree& tree_;
  PathEvaluator& evaluator_;
};

}  // namespace

void find_dead_ends(const Path& path, PathEvaluator& evaluator, std::vector<DeadEnd>& dead_ends,
                    std::vector<Node>& selected) {
  dead_ends.clear();
  selected.assign(1, 0);
  for (std::size_t segment = 0; segment < path.segments.size(); ++segment) {
    std::vector<Node> next;
    for (const Node value : selected) {
      const std::size_t before = next.size();
      evaluator.select({&path.segments[segment], 1}, value, [&](Node node) {
        next.push_back(node);
        return true;
      });
      if (next.size() == before) dead_ends.push_back({segment, value});
    }
    engine::sort_unique(next);
    selected = std::move(next);
  }
}

RankedCause explain_dead_end(const Path& path, const DeadEnd& dead_end, const engine::Tree& tree,
                             PathEvaluator& evaluator) {
  return DeadEndWording(path, path.segments[dead_end.segment], tree, evaluator).explain(dead_end.value);
}

}  // namespace barq::query
