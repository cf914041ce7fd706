#include "query/paths/evaluator.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "engine/base/unreachable.hpp"
#include "engine/value/conversions.hpp"
#include "engine/value/order.hpp"
#include "query/syntax/i_regexp.hpp"

namespace barq::query {

using engine::Kind;
using engine::Node;

namespace {

// Positions from `first` on, `step` apart, that stay short of `stop`.
struct Positions {
  std::int64_t first;
  std::int64_t stop;
  std::int64_t step;
};

Positions positions_in(const Selector& selector, std::int64_t length) {
  const auto from_start = [&](std::int64_t index) { return index < 0 ? length + index : index; };
  if (selector.type == Selector::Type::index) {
    const std::int64_t index = from_start(*selector.start);
    return {index, index < 0 || index >= length ? index : index + 1, 1};
  }
  const std::int64_t lowest = selector.step < 0 ? -1 : 0;
  const std::int64_t highest = selector.step < 0 ? length - 1 : length;
  const auto bound = [&](std::optional<std::int64_t> written, std::int64_t otherwise) {
    return written ? std::clamp(from_start(*written), lowest, highest) : otherwise;
  };
  if (selector.step < 0) return {bound(selector.start, highest), bound(selector.end, lowest), selector.step};
  return {bound(selector.start, lowest), selector.step == 0 ? 0 : bound(selector.end, highest), selector.step};
}

}  // namespace

void PathEvaluator::spend(std::uint64_t steps) {
  if (steps > steps_left_)
    throw engine::WorkLimitExceeded(0, "work limit exceeded: the path has too many ways through this value");
  steps_left_ -= steps;
}

bool PathEvaluator::select(Segments segments, Node value, Visit visit) {
  spend();
  if (segments.empty()) return visit(value);
  const PathSegment& segment = segments[0];
  const Node end = segment.is_descendant ? tree_->after(value) : value + 1;
  spend((end - value) / 2);
  for (Node container = value; container < end; ++container) {
    if (!is_container(tree_->kind(container))) continue;
    for (const Selector& selector : segment.selectors) {
      spend();
      if (selector.applies_to(tree_->kind(container)) && !apply(selector, container, segments.subspan(1), visit))
        return false;
    }
  }
  return true;
}

bool PathEvaluator::apply(const Selector& selector, Node container, Segments rest, Visit visit) {
  if (selector.is_by_position()) return apply_by_position(selector, container, rest, visit);
  for (Node child = container + 1; child < tree_->children_end(container); child = tree_->after(child)) {
    spend();
    if (takes(selector, child) && !select(rest, value_of_child(*tree_, child), visit)) return false;
  }
  return true;
}

bool PathEvaluator::takes(const Selector& selector, Node child) {
  assert(!selector.is_by_position());
  if (selector.type == Selector::Type::name)
    return tree_->symbol(child) == selector.key && tree_->text(child) == selector.name;
  if (!selector.filter) return true;
  const Node value = value_of_child(*tree_, child);
  if (is_unfinished(selector.filter->uses_record ? 0 : value)) return false;
  return holds(selector.filter->test,
               [&](std::size_t query) { return run_query(selector.filter->queries[query], value); });
}

bool PathEvaluator::apply_by_position(const Selector& selector, Node array, Segments rest, Visit visit) {
  if (selector.counts_from_end() && is_unfinished(array)) return true;
  // An index from the start needs no count of the items after it.
  const bool needs_length = selector.type == Selector::Type::slice || *selector.start < 0;
  const std::size_t most = needs_length ? ~std::size_t{0} : static_cast<std::size_t>(*selector.start) + 1;
  const std::size_t length = count_siblings(*tree_, children_of(*tree_, array).items, most);
  spend(length);
  const auto [first, stop, step] = positions_in(selector, static_cast<std::int64_t>(length));
  Node item = array + 1;
  std::int64_t position = 0;
  for (std::int64_t wanted = first; step < 0 ? wanted > stop : wanted < stop; wanted += step) {
    for (; position < wanted; ++position) item = tree_->after(item);
    for (; position > wanted; --position) item = tree_->before(item);
    if (!select(rest, item, visit)) return false;
  }
  return true;
}

Selection PathEvaluator::run_query(const FilterQuery& query, Node current) {
  if (query.is_absolute) {
    if (const auto known = absolute_.find(&query); known != absolute_.end()) return known->second;
  }
  Selection selection;
  select(query.path.segments, query.is_absolute ? root_ : current, [&](Node node) {
    if (selection.count++ == 0) selection.first = node;
    return query.needs_count;
  });
  if (query.is_absolute) absolute_.emplace(&query, selection);
  return selection;
}

bool PathEvaluator::passes(const PathFilter& filter, std::span<const Selection> selections) {
  assert(selections.size() == filter.queries.size());
  return holds(filter.test, [&](std::size_t query) { return selections[query]; });
}

bool PathEvaluator::holds(const Expression& test, Resolve resolve) {
  using enum Expression::Type;
  const auto operand_holds = [&](const Expression& operand) { return holds(operand, resolve); };
  const auto operand = [&](std::size_t place) { return value_of(test.operands[place], resolve); };
  switch (test.type) {
    case any_of: return std::ranges::any_of(test.operands, operand_holds);
    case all_of: return std::ranges::all_of(test.operands, operand_holds);
    case negation: return !operand_holds(test.operands[0]);
    case comparison: return compare(test.sign, operand(0), operand(1));
    case exists: return resolve(test.query).count > 0;
    case match:
    case search: return finds_regex(test, operand(0), operand(1));
    case literal:
    case first:
    case length:
    case count:
    case value: break;
  }
  engine::unreachable();
}

engine::Value PathEvaluator::value_of(const Expression& expression, Resolve resolve) {
  using enum Expression::Type;
  assert(!expression.is_logical());
  if (expression.type == literal) return engine::Value::borrowed(expression.kind, expression.text);
  if (expression.type == length) return length_of(expression.operands[0], resolve);
  const Selection selection = resolve(expression.query);
  if (expression.type == count) return engine::Value(static_cast<double>(selection.count));
  if (selection.count == 0 || (expression.type == value && selection.count > 1)) return {};
  return {*tree_, selection.first};
}

engine::Value PathEvaluator::length_of(const Expression& argument, Resolve resolve) {
  std::optional<std::uint64_t> streamed_length;
  const engine::Value value = value_of(argument, [&](std::size_t query) {
    const Selection selection = resolve(query);
    streamed_length = selection.length;
    return selection;
  });
  if (!is_container(value.kind())) return engine::length_of(value);
  if (streamed_length) return engine::Value(static_cast<double>(*streamed_length));
  engine::Value length = engine::length_of(value);
  spend(static_cast<std::uint64_t>(length.computed_number()));
  return length;
}

bool PathEvaluator::compare(Expression::Sign sign, const engine::Value& left, const engine::Value& right) {
  const std::partial_ordering order = order_of(left, right);
  switch (sign) {
    case Expression::Sign::equal: return std::is_eq(order);
    case Expression::Sign::unequal: return !std::is_eq(order);
    case Expression::Sign::less: return std::is_lt(order);
    case Expression::Sign::less_equal: return std::is_lteq(order);
    case Expression::Sign::greater: return std::is_gt(order);
    case Expression::Sign::greater_equal: return std::is_gteq(order);
  }
  engine::unreachable();
}

// A filter takes less of the order of values than there is: only numbers and strings are less or greater. All else is
// equal or unordered, and absent equals absent.
std::partial_ordering PathEvaluator::order_of(const engine::Value& left, const engine::Value& right) {
  if (left.kind() != right.kind()) return std::partial_ordering::unordered;
  if (is_container(left.kind())) {
    // The repeats table makes it cheap to compare one large value with many others.
    if (!std::exchange(has_repeats_, true)) repeats_.start(*tree_);
    return repeats_.equal(left.node(), right.node()) ? std::partial_ordering::equivalent
                                                     : std::partial_ordering::unordered;
  }
  const std::weak_ordering order = engine::compare(left, right);
  const bool is_ordered =
      left.kind() == Kind::string || (left.kind() == Kind::number && !is_nan(left) && !is_nan(right));
  return is_ordered || std::is_eq(order) ? order : std::partial_ordering::unordered;
}

bool PathEvaluator::finds_regex(const Expression& call, const engine::Value& subject, const engine::Value& regex) {
  constexpr std::size_t kMostKept = 64;
  if (subject.kind() != Kind::string || regex.kind() != Kind::string) return false;
  const re2::RE2* compiled = call.regex.get();
  if (call.operands[1].type != Expression::Type::literal) {
    if (regexes_.size() > kMostKept) regexes_.clear();
    const auto [entry, is_new] = regexes_.try_emplace(std::string(regex.text()));
    if (is_new) entry->second = compile_i_regexp(regex.text());
    compiled = entry->second.get();
  }
  if (compiled == nullptr) return false;
  if (!compiled->ok())
    throw engine::WorkLimitExceeded(regex.node(), "RE2 cannot run this expression: " + compiled->error());
  const auto anchor = call.type == Expression::Type::match ? re2::RE2::ANCHOR_BOTH : re2::RE2::UNANCHORED;
  return compiled->Match({subject.text().data(), subject.text().size()}, 0, subject.text().size(), anchor, nullptr, 0);
}

}  // namespace barq::query
