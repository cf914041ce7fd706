#include "query/results/aggregate.hpp"

#include "engine/text/decimal.hpp"
#include "engine/text/numbers.hpp"
#include "query/hints/wording.hpp"

namespace barq::query {

using engine::Kind;

bool Aggregate::add(const TermValue& value) {
  if (function_ == FunctionId::sum || function_ == FunctionId::mean) {
    const TermValue number = value.number();
    if (number.is_absent() || !text::is_decimal(number.scalar_text())) return false;
    if (!sum_.add(number.scalar_text()))
      throw RowError{"an exact sum has room for 1000 digits on each side of the point, and so not for " +
                     quoted_text(number.scalar_text())};
  } else if (function_ == FunctionId::list) {
    value.append_json(text_ += ',');
  } else if (function_ != FunctionId::count) {
    // As everywhere, a string that reads as a number is that number only in XML.
    const TermValue number = value.is_from_xml() ? value.number() : TermValue();
    const TermValue taken = !number.is_absent() ? number : value.kind() == Kind::element ? value.text() : value;
    if (taken.kind() == Kind::number || taken.kind() == Kind::string) add_extreme(taken.kind(), taken.scalar_text());
  }
  ++count_;
  return true;
}

// Of equal values, the first stays. NaN has no place in the order.
void Aggregate::add_extreme(Kind kind, std::string_view text) {
  if (kind == Kind::null || (kind == Kind::number && text == "NaN") || (kind == Kind::string && kind_ == Kind::number))
    return;
  if (kind == kind_) {
    const std::partial_ordering order =
        kind == Kind::number ? engine::compare_numbers(text, text_) : text <=> std::string_view(text_);
    if (function_ == FunctionId::min ? std::is_gteq(order) : std::is_lteq(order)) return;
  }
  kind_ = kind;
  text_ = text;
}

void Aggregate::move_to(std::string& out) {
  engine::put_number(out, count_);
  engine::put_number(out, static_cast<std::uint64_t>(kind_));
  engine::put_text(out, function_ == FunctionId::sum || function_ == FunctionId::mean ? sum_.text() : text_);
  *this = Aggregate(function_);
}

void Aggregate::merge(engine::ByteReader& in) {
  count_ += in.number();
  const auto kind = static_cast<Kind>(in.number());
  const std::string_view text = in.text();
  if (function_ == FunctionId::sum || function_ == FunctionId::mean) {
    sum_.add_sum(text);
  } else if (function_ == FunctionId::list) {
    text_ += text;
  } else {
    add_extreme(kind, text);
  }
}

TermValue Aggregate::result() && {
  if (function_ == FunctionId::count) return {Kind::number, std::to_string(count_)};
  if (function_ == FunctionId::sum) return {Kind::number, sum_.text()};
  if (function_ == FunctionId::mean && count_ > 0) return {Kind::number, sum_.quotient(count_)};
  if (function_ == FunctionId::list) return {Kind::array, std::move(text_.replace(0, 1, "[") += ']')};
  return {kind_, kind_ == Kind::null ? "null" : std::move(text_)};
}

}  // namespace barq::query
