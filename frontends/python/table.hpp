// Gathers columns into arrays, so that a number becomes no Python object unless it has to.
#pragma once

#include <bit>
#include <deque>

#include "objects.hpp"
#include "query/results/column_types.hpp"

namespace barq::python {

// Some rows of a column, kept until the GIL is at hand.
struct ColumnPart {
  explicit ColumnPart(const Column& column) : name(column.name), rows(column.rows.begin(), column.rows.end()) {
    for (const Value& value : column.values) values.emplace_back(value.type, texts.append(value.text).size());
  }

  std::string name;
  std::string texts;
  std::vector<std::pair<Value::Type, std::size_t>> values;  // Each value's type, and where its text ends.
  std::vector<std::uint32_t> rows;
};

// A column of a table. All its functions need the GIL.
class GrowingColumn {
 public:
  void add(const ColumnPart& part) {
    std::vector<query::TypedCell> cells;
    cells.reserve(part.values.size());
    std::size_t start = 0;
    for (const auto& [type, end] : part.values) {
      cells.push_back(cell_for(type, std::string_view(part.texts).substr(start, end - start)));
      start = end;
    }
    for (const std::uint32_t place : part.rows) push(cells[place]);
  }

  void pad_to(std::size_t rows) {
    while (types_.size() < rows) push({CellType::missing});
  }

  // Empties the column into a list, and tells whether some of the items are raw values.
  py::tuple take_list() {
    py::list all(types_.size());
    for (std::size_t row = 0; !types_.empty(); ++row, types_.pop_front(), bits_.pop_front())
      all[row] = object_for(types_[0], bits_[0]);
    objects_ = py::list();
    strings_ = py::dict();
    return py::make_tuple(all, seen_.has(CellType::other));
  }

  // Empties the column, and gives the name of numpy's type, the bytes of such an array, and those of a mask if any
  // cells are missing. A mixed column gives None, and stays as it is.
  py::object take_array() {
    switch (seen_.column_type()) {
      case query::ColumnType::boolean:
        return take_as<bool>("bool", [](CellType /*type*/, std::uint64_t bits) { return bits != 0; });
      case query::ColumnType::integer:
        return take_as<std::uint64_t>("int64", [](CellType /*type*/, std::uint64_t bits) { return bits; });
      case query::ColumnType::fraction:
        return take_as<double>("float64", [](CellType type, std::uint64_t bits) {
          return type == CellType::fraction ? std::bit_cast<double>(bits)
                                            : static_cast<double>(static_cast<std::int64_t>(bits));
        });
      case query::ColumnType::mixed: break;
    }
    return py::none();
  }

 private:
  using CellType = query::CellType;

  void push(query::TypedCell cell) {
    types_.push_back(cell.type);
    bits_.push_back(cell.bits);
    seen_.add(cell.type);
  }

  // The bits of a cell that is no number or boolean are the address of its object.
  query::TypedCell cell_for(Value::Type type, std::string_view text) {
    query::TypedCell cell = query::typed_cell(type, text);
    if (cell.type == CellType::text) cell.bits = std::bit_cast<std::uintptr_t>(shared_string(text));
    if (cell.type != CellType::other) return cell;
    const py::object raw = raw_value(type, text);
    objects_.append(raw);
    return {cell.type, std::bit_cast<std::uintptr_t>(raw.ptr())};
  }

  // Equal strings are one object, as long as there are not too many different ones.
  PyObject* shared_string(std::string_view text) {
    constexpr std::size_t kMostShared = std::size_t{1} << 17;
    const py::object string = decoded(text);
    if (strings_.size() < kMostShared) {
      PyObject* const shared = PyDict_SetDefault(strings_.ptr(), string.ptr(), string.ptr());
      if (shared == nullptr) throw py::error_already_set();
      return shared;
    }
    if (PyObject* const shared = PyDict_GetItem(strings_.ptr(), string.ptr())) return shared;
    objects_.append(string);
    return string.ptr();
  }

  static py::object object_for(CellType type, std::uint64_t bits) {
    if (type == CellType::missing) return py::none();
    if (type == CellType::boolean) return py::bool_(bits != 0);
    if (type == CellType::fraction) return py::float_(std::bit_cast<double>(bits));
    if (type == CellType::integer || type == CellType::large_integer) return py::int_(static_cast<std::int64_t>(bits));
    return py::reinterpret_borrow<py::object>(std::bit_cast<PyObject*>(static_cast<std::uintptr_t>(bits)));
  }

  template <class Item, class Convert>
  py::object take_as(const char* type, const Convert& convert) {
    const auto room_for = [&](std::size_t size) {
      return owned(PyByteArray_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(types_.size() * size)));
    };
    const py::object items = room_for(sizeof(Item));
    const py::object mask = seen_.has(CellType::missing) ? room_for(1) : py::none();
    for (std::size_t row = 0; !types_.empty(); ++row, types_.pop_front(), bits_.pop_front()) {
      const Item item = convert(types_[0], bits_[0]);
      std::memcpy(PyByteArray_AsString(items.ptr()) + row * sizeof item, &item, sizeof item);
      if (!mask.is_none()) PyByteArray_AsString(mask.ptr())[row] = types_[0] == CellType::missing ? 1 : 0;
    }
    return py::make_tuple(type, items, mask);
  }

  std::deque<CellType> types_;
  std::deque<std::uint64_t> bits_;
  query::CellTypes seen_;
  py::dict strings_;  // The dictionary and the list own the cells' objects.
  py::list objects_;
};

}  // namespace barq::python
