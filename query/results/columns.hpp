// Rows as columns. A worker builds them for its piece, each distinct value once, and they go as bytes to the calling
// thread.
#pragma once

#include <map>

#include "engine/base/interner.hpp"
#include "engine/io/bytes.hpp"
#include "query/results/term_value.hpp"
#include "query/run/results.hpp"

namespace barq::query {

class ColumnBuilder {
 public:
  explicit ColumnBuilder(engine::Layout layout) : layout_(layout) {}

  std::size_t rows() const { return rows_; }
  // The rule's name is empty unless it is one of a set.
  void start_row(std::string_view rule);
  // For that row. Of two with one name, the later counts.
  void set(std::string_view name, const TermValue& value);
  // An object's members, or else one value. Throws RowError.
  void add_line(std::string_view rule, const TermValue& line);

  // As bytes, which leaves it without rows.
  void move_to(std::string& out);

 private:
  struct Growing {
    std::string name;
    engine::Interner values = {};  // Each is its type and its text.
    std::vector<std::uint32_t> rows = {};
  };

  Growing& column_named(std::string_view name);

  engine::Layout layout_;
  std::size_t rows_ = 0;
  std::vector<Growing> columns_;
  std::map<std::string, std::size_t, std::less<>> numbers_;
  std::size_t next_ = 0;  // Rows mostly have their columns in one order.
  std::string value_;
};

// Reads such bytes.
void report_columns(engine::ByteReader& in, Results& results);

}  // namespace barq::query
