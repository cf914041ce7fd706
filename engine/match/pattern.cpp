#include "engine/match/pattern.hpp"

#include <re2/re2.h>

#include "engine/text/decimal.hpp"
#include "engine/text/numbers.hpp"

namespace barq::engine {
namespace {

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

Subpattern::Subpattern() : pattern_(std::make_unique<Pattern>()) {}
Subpattern::Subpattern(const Subpattern& other) : pattern_(std::make_unique<Pattern>(*other)) {}
Subpattern::Subpattern(Subpattern&& other) noexcept = default;
Subpattern::~Subpattern() = default;

Subpattern& Subpattern::operator=(Subpattern other) noexcept {
  pattern_.swap(other.pattern_);
  return *this;
}

Pattern& Members::add(Presence presence) {
  const std::size_t next_rank = static_cast<std::size_t>(presence) + 1;
  Pattern& member = *list_.emplace(list_.begin() + starts_[next_rank]);
  for (std::uint32_t& start : std::span(starts_).subspan(next_rank)) ++start;
  member.form.emplace<form::Member>().presence = presence;
  return member;
}

void Members::remove_last(Presence presence) {
  assert(!with(presence).empty());
  const std::size_t next_rank = static_cast<std::size_t>(presence) + 1;
  for (std::uint32_t& start : std::span(starts_).subspan(next_rank)) --start;
  list_.erase(list_.begin() + starts_[next_rank]);
}

Pattern& form::Container::add_item() {
  gaps.push_back(0);
  return items.emplace_back();
}

bool negates(const Pattern& pattern) {
  return pattern.op() == Op::negation ||
         (pattern.op() == Op::member && pattern.member().presence == Presence::forbidden);
}

Kind tested_kind(const Pattern& test) {
  if (test.op() == Op::regex) return Kind::string;
  return test.op() == Op::type ? test.as<form::Type>().kind : test.as<form::Comparison>().kind;
}

bool passes_test(const Pattern& test, Kind kind, std::string_view text, Scalars scalars) {
  const Kind wanted = tested_kind(test);
  const bool reads_as_number =
      wanted == Kind::number && kind == Kind::string && scalars == Scalars::untyped && text::is_decimal(text);
  if (kind != wanted && !reads_as_number) return false;
  if (test.op() == Op::type) return true;
  if (test.op() == Op::regex) {
    return re2::RE2::PartialMatch(re2::StringPiece(text.data(), text.size()), *test.as<form::Regex>().compiled);
  }
  const auto& comparison = test.as<form::Comparison>();
  // The byte order of UTF-8 is the order of its code points.
  if (wanted == Kind::string) return satisfies(text <=> std::string_view(comparison.text), comparison.relation);
  return satisfies(compare_numbers(text, comparison.text), comparison.relation);
}

bool passes_comparison(Kind kind, std::string_view text, Relation relation, Kind other_kind,
                       std::string_view other_text, Scalars scalars) {
  if (kind != other_kind || (kind != Kind::number && kind != Kind::string)) return false;
  const bool are_numbers =
      kind == Kind::number || (scalars == Scalars::untyped && text::is_decimal(text) && text::is_decimal(other_text));
  return satisfies(are_numbers ? compare_numbers(text, other_text) : text <=> other_text, relation);
}

}  // namespace barq::engine
