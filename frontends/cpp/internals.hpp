// What lies behind the public classes.
#pragma once

#include <barq/index.hpp>

#include "query/run/pipeline.hpp"
#include "query/store/index_file.hpp"

namespace barq {

struct Query::Compiled {
  Compiled(std::vector<query::Rule> rules, const QueryOptions& options, std::shared_ptr<const front::XPath> xpath)
      : program(std::move(rules), options, std::move(xpath)) {}

  front::Program program;
  mutable front::WorkerPool workers{program};
};

struct Index::Opened : front::IndexFile {
  using IndexFile::IndexFile;
};

struct Internals {
  static Query make_query(std::vector<query::Rule> rules, const QueryOptions& options);
  static const front::Program& program(const Query& query) { return query.compiled_->program; }
  static front::WorkerPool& workers(const Query& query) { return query.compiled_->workers; }
  static std::shared_ptr<const front::IndexFile> file(const Index& index) { return index.opened_; }
};

}  // namespace barq
