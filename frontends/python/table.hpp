// Gathers columns into arrays, so that a number becomes no Python object unless it has to.
#pragma once

#include <bit>
#include <charconv>
#include <deque>

#include "objects.hpp"

namespace barq::python {

// Some rows of a column, kept until the GIL is at hand.
struct ColumnPart {
  explicit ColumnPart(const Column& column) : name(column.name), rows(column.rows.begin(), column.rows.end()) {
    for (const Value& value : column.values) values.emplace_back(value.type, texts.append(value.text).size());
  }

  std::string name;
  std::string texts;
  std::vector<std::pair<Value::Type, std::size_t>> values;  // With the end of each one's text.
  std::vector<std::uint32_t> rows;
};

// All of it needs the GIL.
class GrowingColumn {
 public:
  void add(const ColumnPart& part) {
    std::vector<std::pair<Kind, std::uint64_t>> cells;
    cells.reserve(part.values.size());
    std::size_t start = 0;
    for (const auto& [type, end] : part.values) {
      cells.push_back(cell_for(type, std::string_view(part.texts).substr(start, end - start)));
      start = end;
    }
    for (const std::uint32_t place : part.rows) push(cells[place].first, cells[place].second);
  }

  void pad_to(std::size_t rows) {
    while (kinds_.size() < rows) push(kMissing, 0);
  }

  // These two empty it. The first gives a list, and whether some of its items are raw values.
  py::tuple take_list() {
    py::list all(kinds_.size());
    for (std::size_t row = 0; !kinds_.empty(); ++row, kinds_.pop_front(), bits_.pop_front())
      all[row] = object_for(kinds_[0], bits_[0]);
    objects_ = py::list();
    strings_ = py::dict();
    return py::make_tuple(all, (seen_ & kRaw) != 0);
  }

  // Gives the name of numpy's type, the bytes of such an array, and those of a mask if any are missing. Gives None, and
  // does nothing, unless one type holds all its values exactly.
  py::object take_array() {
    const unsigned present = seen_ & ~kMissing;
    if (present == kBoolean) return take_as<bool>("bool", [](Kind /*kind*/, std::uint64_t bits) { return bits != 0; });
    if (present != 0 && (present & ~(kInteger | kLargeInteger)) == 0)
      return take_as<std::uint64_t>("int64", [](Kind /*kind*/, std::uint64_t bits) { return bits; });
    if ((present & ~kInteger) != kFraction) return py::none();
    return take_as<double>("float64", [](Kind kind, std::uint64_t bits) {
      return kind == kFraction ? std::bit_cast<double>(bits) : static_cast<double>(static_cast<std::int64_t>(bits));
    });
  }

 private:
  // Each is a bit. The bits of a cell are its number, or else the address of its object.
  enum Kind : std::uint8_t {
    kMissing = 1,
    kBoolean = 2,
    kInteger = 4,
    kLargeInteger = 8,
    kFraction = 16,
    kString = 32,
    kRaw = 64
  };

  void push(Kind kind, std::uint64_t bits) {
    kinds_.push_back(kind);
    bits_.push_back(bits);
    seen_ |= kind;
  }

  std::pair<Kind, std::uint64_t> cell_for(Value::Type type, std::string_view text) {
    constexpr std::int64_t kMostExact = std::int64_t{1} << 53;
    if (type == Value::Type::null) return {kMissing, 0};
    if (type == Value::Type::boolean) return {kBoolean, text == "true" ? 1 : 0};
    if (is_text(type)) return {kString, std::bit_cast<std::uintptr_t>(shared_string(text))};
    const char* const end = text.data() + text.size();
    std::int64_t integer = 0;
    double fraction = 0;
    const auto whole = std::from_chars(text.data(), end, integer);
    if (whole.ptr == end && whole.ec == std::errc())
      return {integer > kMostExact || integer < -kMostExact ? kLargeInteger : kInteger, integer};
    if (whole.ptr != end && type == Value::Type::number &&
        std::from_chars(text.data(), end, fraction).ec == std::errc())
      return {kFraction, std::bit_cast<std::uint64_t>(fraction)};
    const py::object raw = raw_value(type, text);
    objects_.append(raw);
    return {kRaw, std::bit_cast<std::uintptr_t>(raw.ptr())};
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

  static py::object object_for(Kind kind, std::uint64_t bits) {
    if (kind == kMissing) return py::none();
    if (kind == kBoolean) return py::bool_(bits != 0);
    if (kind == kFraction) return py::float_(std::bit_cast<double>(bits));
    if (kind == kInteger || kind == kLargeInteger) return py::int_(static_cast<std::int64_t>(bits));
    return py::reinterpret_borrow<py::object>(std::bit_cast<PyObject*>(static_cast<std::uintptr_t>(bits)));
  }

  template <class Item, class Convert>
  py::object take_as(const char* type, const Convert& convert) {
    const auto room_for = [&](std::size_t size) {
      return owned(PyByteArray_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(kinds_.size() * size)));
    };
    const py::object items = room_for(sizeof(Item));
    const py::object mask = (seen_ & kMissing) != 0 ? room_for(1) : py::none();
    for (std::size_t row = 0; !kinds_.empty(); ++row, kinds_.pop_front(), bits_.pop_front()) {
      const Item item = convert(kinds_[0], bits_[0]);
      std::memcpy(PyByteArray_AsString(items.ptr()) + row * sizeof item, &item, sizeof item);
      if (!mask.is_none()) PyByteArray_AsString(mask.ptr())[row] = kinds_[0] == kMissing ? 1 : 0;
    }
    return py::make_tuple(type, items, mask);
  }

  std::deque<Kind> kinds_;
  std::deque<std::uint64_t> bits_;
  unsigned seen_ = 0;
  py::dict strings_;  // These two own the objects.
  py::list objects_;
};

}  // namespace barq::python
