// What lies behind the public classes.
#pragma once

#include <barq/index.hpp>

#include "query/run/pipeline.hpp"
#include "query/store/index_file.hpp"

namespace barq {

struct Query::Compiled {
  Compiled(std::vector<query::Rule> rules, const QueryOptions& options, std::shared_ptr<const query::XPath> xpath)
      : program(std::move(rules), options, std::move(xpath)) {}

  query::Program program;
  mutable query::WorkerPool workers{program};
};

struct Index::Opened : query::IndexFile {
  using IndexFile::IndexFile;
};

struct Internals {
  static Query make_query(std::vector<query::Rule> rules, const QueryOptions& options);
  static const query::Program& program(const Query& query) { return query.compiled_->program; }
  static query::WorkerPool& workers(const Query& query) { return query.compiled_->workers; }
  static std::shared_ptr<const query::IndexFile> file(const Index& index) { return index.opened_; }
};

}  // namespace barq
