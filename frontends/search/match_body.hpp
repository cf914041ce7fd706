// The node, bindings and edits of a match, as bytes that outlive its tree and can wait in a spool.
#pragma once

#include <barq/search.hpp>

#include "engine/value.hpp"
#include "frontends/search/places.hpp"
#include "query/runner.hpp"

namespace barq::front {

class BodyWriter {
 public:
  // The runner must have started on the tree. May throw engine::WorkLimitExceeded.
  void write(std::string& out, query::Runner& runner, const DocumentFormat& format, const engine::Tree& tree,
             const query::Hit& hit, const Details& details);

  // Valid until the next call.
  Value render(const DocumentFormat& format, engine::Value value);

 private:
  void write_value(std::string& out, const engine::Tree& tree, engine::Subject subject);
  void write_name(std::string& out, const engine::Tree& tree, engine::Node node);
  void write_edit(std::string& out, const engine::Tree& tree, const engine::Edit& edit);

  const DocumentFormat* format_ = nullptr;
  std::string text_;
  std::string json_;
  PathCursor paths_;
};

class BodyReader {
 public:
  // Fills in a match whose path is set. It then points into `body`, the rule and this reader.
  void read(std::string_view body, const query::Rule& rule, Match& match);

 private:
  std::vector<Variable> variables_;
  std::vector<std::size_t> binding_sizes_;
  std::vector<Binding> bindings_;
  std::vector<Edit> edits_;
  std::vector<std::string> edit_paths_;
};

}  // namespace barq::front
