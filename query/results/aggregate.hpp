// What one aggregate has taken in for one group. Workers fill one for each piece, and those are merged in order.
#pragma once

#include "engine/io/bytes.hpp"
#include "engine/value/decimal_sum.hpp"
#include "query/results/term_value.hpp"
#include "query/syntax/template.hpp"

namespace barq::query {

class Aggregate {
 public:
  explicit Aggregate(FunctionId function) : function_(function) {}

  // The value is not absent. Returns false if a sum or a mean has no use for it. Throws RowError.
  bool add(const TermValue& value);
  void add_rows(std::uint64_t rows) { count_ += rows; }

  // As bytes, which leaves it as new; and from such bytes.
  void move_to(std::string& out);
  void merge(engine::ByteReader& in);

  TermValue result() &&;

 private:
  void add_extreme(engine::Kind kind, std::string_view text);

  FunctionId function_;
  engine::Kind kind_ = engine::Kind::null;  // Of the least or greatest value so far.
  std::uint64_t count_ = 0;
  std::string text_;  // That value, or the items of a list with a comma before each.
  engine::DecimalSum sum_;
};

}  // namespace barq::query
