// XPath 1.0, by pugixml.
//
// pugixml's string functions work on bytes, where XPath means characters. For string-length() the expression can be
// rewritten. For substring() and translate(), the document and the expression are put into a code that has one byte
// for each character. If there are too many characters for that, some share a byte, and strings could pass for equal
// that are not. Then the expression is run on UTF-8 too. The two runs can go wrong only in different ways, so an answer
// stands if they agree, and is an error if not.
#pragma once

#include <memory>

#include "engine/base/function_ref.hpp"
#include "engine/value/value.hpp"
#include "query/paths/xpath_input.hpp"

namespace barq::query {

// An expression does not change once it is made, so any number of threads may use it at once.
class XPath {
 public:
  // Throws SyntaxError.
  explicit XPath(const std::string& expression);
  ~XPath();

  const std::string& expression() const { return expression_; }

 private:
  friend class XPathRunner;
  struct Compiled;

  std::string expression_;
  std::unique_ptr<const Compiled> compiled_;
};

// A runner holds working memory, so each thread needs its own.
class XPathRunner {
 public:
  explicit XPathRunner(const XPath& xpath) : xpath_(*xpath.compiled_) {}

  // Runs the expression with `value` as the root element and the context node. With `is_document`, the context is the
  // document around a record. Gives the number of results. May throw engine::WorkLimitExceeded.
  std::size_t run(const engine::Tree& tree, std::span<const engine::Aside> asides, engine::Node value,
                  bool is_document);

  // Shows one result with its place. The results are numbered in document order.
  void visit(std::size_t result, engine::FunctionRef<void(engine::Value, const engine::NodeLocation&)> visitor);

 private:
  // An answer is some nodes, by the numbers of their origins, or else one scalar.
  struct Answer {
    std::vector<std::size_t> nodes;
    engine::Kind kind = engine::Kind::bar;
    std::string text;

    bool operator==(const Answer&) const = default;
  };

  void evaluate(std::span<const engine::Aside> asides, bool is_document, NarrowCode* code, Answer& answer);
  engine::Value scalar(engine::Kind kind, std::string_view text);

  const XPath::Compiled& xpath_;
  XPathInput input_;
  const engine::Tree* tree_ = nullptr;
  engine::Node value_ = 0;
  Answer answer_;
  engine::Tree scalar_;
};

}  // namespace barq::query
