// The type of a column is the one type that holds all its cells exactly. A column that has none stays mixed, so that no
// number is rounded on its way into a table.
#pragma once

#include <barq/search.hpp>

namespace barq::query {

enum class CellType : std::uint8_t {
  missing,
  boolean,
  integer,
  large_integer,  // The number fits 64 bits, but a double may not hold it.
  fraction,
  text,
  other,  // The cell is an object, an array, or a number that has no machine type.
};

struct TypedCell {
  CellType type;
  std::uint64_t bits = 0;  // A boolean is 0 or 1, and a number has the bits of its std::int64_t or double.
};

TypedCell typed_cell(Value::Type type, std::string_view text);

enum class ColumnType : std::uint8_t { boolean, integer, fraction, mixed };

// The types of the cells that a column has had so far.
class CellTypes {
 public:
  void add(CellType type) { bits_ |= bit_of(type); }
  bool has(CellType type) const { return (bits_ & bit_of(type)) != 0; }
  // Missing cells fit any type. Text counts as mixed.
  ColumnType column_type() const;

 private:
  static constexpr unsigned bit_of(CellType type) { return 1U << static_cast<unsigned>(type); }

  unsigned bits_ = 0;
};

}  // namespace barq::query
