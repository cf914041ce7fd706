// From barq's texts and errors to Python's objects. All of it needs the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include <barq/search.hpp>

namespace barq::python {

namespace py = pybind11;

// Takes the result of a call that gives a new reference, or null after an error.
inline py::object owned(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

inline py::object decoded(std::string_view text, const char* errors = "surrogatepass") {
  return owned(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), errors));
}

inline py::object file_name(std::string_view name) { return decoded(name, "surrogateescape"); }

inline bool is_text(Value::Type type) { return type == Value::Type::string || type == Value::Type::element; }

// Gives a tuple of whether the value is JSON, and its text. The package decodes the text only on demand.
inline py::object raw_value(Value::Type type, std::string_view text) {
  return owned(PyTuple_Pack(2, is_text(type) ? Py_False : Py_True, decoded(text).ptr()));
}

// The arguments of the package's errors.
inline py::tuple raw_error(const Error& error) {
  const Position& at = error.position();
  return py::make_tuple(decoded(error.what(), "replace"), decoded(error.cause(), "replace"), file_name(at.file),
                        at.line, at.column);
}

}  // namespace barq::python
