#include "engine/pattern.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <unordered_set>

#include "engine/decimal.hpp"
#include "text/numbers.hpp"

namespace barq::engine {
namespace {

std::vector<Segment> split_at_gaps(const Pattern& container) {
  std::vector<Segment> segments;
  const auto count = static_cast<std::uint32_t>(container.items.size());
  if (count == 0 && !container.gaps[0]) return {{0, 0, true, true}};
  for (std::uint32_t item = 0; item < count; ++item) {
    if (item == 0 || container.gaps[item]) segments.push_back({item, 0, !container.gaps[item], false});
    ++segments.back().count;
  }
  if (count > 0) segments.back().at_end = !container.gaps[count];
  return segments;
}

bool have_rivals(const std::vector<Pattern>& members) {
  std::unordered_set<std::string_view> keys;
  return members.size() > 1 && std::ranges::any_of(members, [&](const Pattern& member) {
           return !member.key().is_fixed_name() || !keys.insert(member.key().text).second;
         });
}

void analyse_container(Pattern& pattern) {
  pattern.gaps.resize(pattern.items.size() + 1);
  pattern.segments = split_at_gaps(pattern);
  pattern.rival_members = have_rivals(pattern.members);
  pattern.elastic = pattern.open || pattern.has_gaps();
  pattern.plain = !pattern.elastic && pattern.absent.empty();
  if (pattern.kind != Kind::element) {
    pattern.symbol = plain_symbol(pattern.kind);
  } else {
    pattern.plain = pattern.plain && pattern.name().plain;
    if (pattern.name().is_fixed_name()) pattern.symbol = make_symbol(Kind::element, pattern.name().text);
  }
  for (const auto* list : {&pattern.members, &pattern.items}) {
    for (const Pattern& child : *list) {
      pattern.nodes += child.nodes;
      pattern.elastic = pattern.elastic || child.elastic;
      pattern.plain = pattern.plain && child.plain;
    }
  }
}

void analyse(Pattern& pattern, std::uint32_t& next_id, bool in_xml) {
  pattern.id = next_id++;
  pattern.nodes = 1;
  pattern.binds = pattern.mentions = pattern.repeated = 0;
  if (pattern.op == Op::container) in_xml = pattern.kind == Kind::element;
  for_each_part(pattern, [&](Pattern& part) {
    analyse(part, next_id, in_xml);
    pattern.repeated |= part.repeated | (pattern.mentions & part.mentions);
    pattern.mentions |= part.mentions;
  });
  for (const auto* list : {&pattern.operands, &pattern.members, &pattern.items}) {
    for (const Pattern& part : *list) pattern.binds |= pattern.op == Op::negation ? 0 : part.binds;
  }
  switch (pattern.op) {
    case Op::variable:
      pattern.binds = pattern.mentions = only(pattern.variable);
      pattern.elastic = true;
      break;
    case Op::literal:
      pattern.symbol = make_symbol(pattern.kind, pattern.text);
      pattern.plain = true;
      break;
    // In XML a number stands for all its spellings, which are unequal strings.
    case Op::comparison: pattern.plain = pattern.relation == Relation::equal && !in_xml; break;
    case Op::regex:
    case Op::type:
    case Op::qualified_name: break;
    case Op::both:
      for (const Pattern& operand : pattern.operands) pattern.symbol = std::max(pattern.symbol, operand.symbol);
      pattern.elastic = true;
      break;
    case Op::member:
      if (pattern.key().is_fixed_name()) pattern.symbol = make_symbol(Kind::key, pattern.key().text);
      pattern.nodes = 1 + pattern.value().nodes;
      pattern.elastic = pattern.value().elastic;
      pattern.plain = pattern.key().op == Op::literal && pattern.value().plain;
      break;
    case Op::container: analyse_container(pattern); break;
    default: pattern.elastic = true;
  }
}

bool satisfies(std::partial_ordering order, Relation relation) {
  switch (relation) {
    case Relation::less: return std::is_lt(order);
    case Relation::less_equal: return std::is_lteq(order);
    case Relation::equal: return std::is_eq(order);
    case Relation::greater_equal: return std::is_gteq(order);
    case Relation::greater: return std::is_gt(order);
  }
  return false;
}

}  // namespace

void analyse(Pattern& pattern, std::uint32_t& next_id) { analyse(pattern, next_id, true); }

bool passes_test(const Pattern& test, Kind kind, std::string_view text, bool is_xml) {
  if (test.op == Op::regex) {
    return kind == Kind::string && re2::RE2::PartialMatch(re2::StringPiece(text.data(), text.size()), *test.regex);
  }
  const bool fits =
      kind == test.kind || (test.kind == Kind::number && kind == Kind::string && is_xml && text::is_decimal(text));
  if (!fits || test.op == Op::type) return fits;
  // The byte order of UTF-8 is the order of its code points.
  if (test.kind == Kind::string) return satisfies(text <=> std::string_view(test.text), test.relation);
  return satisfies(compare_numbers(text, test.text), test.relation);
}

}  // namespace barq::engine
