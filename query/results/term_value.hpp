// What a term of a template gives, and the functions on that.
#pragma once

#include <barq/search.hpp>

#include "engine/base/function_ref.hpp"
#include "engine/formats/writer.hpp"
#include "engine/tree/declarations.hpp"
#include "engine/value/value.hpp"

namespace barq::query {

// A row cannot be written.
struct RowError {
  std::string cause;
};

// A value of some tree, or one that the template has made. By default it is absent.
class TermValue {
 public:
  TermValue() = default;
  // `place` is where it is in the document, if it is there.
  explicit TermValue(engine::Value value, engine::Subject place = engine::kNoNode)
      : kind_(value.is_absent() ? engine::Kind::bar : value.kind()), value_(value), place_(place) {}
  // A string's characters, an element's markup, or else compact JSON.
  TermValue(engine::Kind kind, std::string text) : kind_(kind), made_(std::move(text)) {}

  bool is_absent() const { return kind_ == engine::Kind::bar; }
  engine::Kind kind() const { return kind_; }
  engine::Subject place() const { return place_; }
  bool is_from_xml() const { return !value_.is_absent() && value_.tree().scalars() == engine::Scalars::untyped; }
  bool is_in(const engine::Tree& tree) const { return !value_.is_absent() && &value_.tree() == &tree; }
  engine::Value in_tree() const { return value_; }
  // Only for a scalar.
  std::string_view scalar_text() const { return value_.is_absent() ? made_ : value_.text(); }

  // The functions of the same names. What they give keeps the place.
  TermValue text() const;
  TermValue number() const;
  TermValue length() const;

  // Absent is null, and NaN and Infinity are strings.
  void append_json(std::string& out) const;
  // A spelling that only equal values share.
  void append_canonical(std::string& out) const;
  // Absent is empty.
  void append_text(std::string& out) const;
  // Only for an element.
  void append_markup(std::string& out, engine::Layout layout = {}, const engine::Declarations& around = {}) const;

  // Calls `use` with a tree and a node for a container, which is read first if the template has made it.
  void with_tree(engine::FunctionRef<void(const engine::Tree&, engine::Node)> use) const;

  // As a line of output, which points into the two strings.
  Value lay_out(engine::Layout layout, std::string& text, std::string& json) const;

 private:
  TermValue derived(engine::Kind kind, std::string text) const;

  engine::Kind kind_ = engine::Kind::bar;
  engine::Value value_;
  std::string made_;
  engine::Subject place_ = engine::kNoNode;
};

}  // namespace barq::query
