#include "query/results/column_types.hpp"

#include <bit>
#include <charconv>

namespace barq::query {

TypedCell typed_cell(Value::Type type, std::string_view text) {
  if (type == Value::Type::null) return {CellType::missing};
  if (type == Value::Type::boolean) return {CellType::boolean, text == "true" ? 1U : 0U};
  if (type == Value::Type::string || type == Value::Type::element) return {CellType::text};
  if (type != Value::Type::number) return {CellType::other};
  const char* const end = text.data() + text.size();
  std::int64_t integer = 0;
  if (const auto whole = std::from_chars(text.data(), end, integer); whole.ptr == end) {
    constexpr std::int64_t kMostExact = std::int64_t{1} << 53;
    if (whole.ec != std::errc()) return {CellType::other};
    const bool is_large = integer > kMostExact || integer < -kMostExact;
    return {is_large ? CellType::large_integer : CellType::integer, std::bit_cast<std::uint64_t>(integer)};
  }
  double fraction = 0;
  if (std::from_chars(text.data(), end, fraction).ec != std::errc()) return {CellType::other};
  return {CellType::fraction, std::bit_cast<std::uint64_t>(fraction)};
}

ColumnType CellTypes::column_type() const {
  const unsigned present = bits_ & ~bit_of(CellType::missing);
  const unsigned beside_integers = present & ~bit_of(CellType::integer);
  if (present == bit_of(CellType::boolean)) return ColumnType::boolean;
  if (present != 0 && (beside_integers & ~bit_of(CellType::large_integer)) == 0) return ColumnType::integer;
  return beside_integers == bit_of(CellType::fraction) ? ColumnType::fraction : ColumnType::mixed;
}

}  // namespace barq::query
